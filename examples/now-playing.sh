#!/bin/sh
# Shows what any MPRIS player is playing, and gives the display back while none is.
# It needs playerctl. Arguments such as --display go to vfdctl.
set -eu

playerctl --follow metadata --format '{{status}} {{artist}} - {{title}}' |
  while read -r status track; do
    # An empty line hides the screen.
    if [ "$status" = Playing ]; then printf '♪ %s\n' "${track#- }"; else echo; fi
  done |
  vfdctl "$@" text --priority info
