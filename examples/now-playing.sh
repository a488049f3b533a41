#!/bin/sh
# Shows what any MPRIS player is playing, and gives the display back while none is.
# It needs playerctl. Arguments such as --display go to vfdctl.
set -eu

playerctl --follow metadata --format '{{status}} {{artist}} - {{title}}' | {
  shown=
  # Each track has a screen of its own, which lives as long as the vfdctl that made it.
  trap '[ -z "$shown" ] || kill "$shown"' EXIT
  while read -r status track; do
    before=$shown shown=
    if [ "$status" = Playing ]; then
      vfdctl "$@" text --priority info -- "♪ ${track#- }" &
      shown=$!
    fi
    [ -z "$before" ] || kill "$before" || true
  done
}
