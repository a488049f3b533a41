#!/bin/sh
# Acts on the front panel's keys: up and down set the brightness, holding menu switches the display
# off or on, and any other key shows its name. Arguments such as --display go to vfdctl.
set -eu

vfdctl "$@" keys | while read -r action key; do
  case "$action $key" in
    "press up" | "repeat up") vfdctl "$@" brightness +10 ;;
    "press down" | "repeat down") vfdctl "$@" brightness -10 ;;
    "hold menu") vfdctl "$@" power toggle ;;
    "press "*) vfdctl "$@" notify --tag key --timeout 1s -- "$key" ;;
  esac
done
