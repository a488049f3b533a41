#!/bin/sh
# A kiosk's service menu. Tie it to a key with: vfdctl bind 'menu=/usr/share/doc/vfdd/examples/kiosk.sh'
# KIOSK_UNIT=NAME before that path names the app's service. keys.md shows how to allow its restart, and a shutdown.
set -eu

ctl() {
  vfdctl ${VFDD_DISPLAY:+--display "$VFDD_DISPLAY"} "$@"
}

case $(ctl menu --title Kiosk 'Restart app' Brightness 'Shut down') in
  'Restart app')
    systemctl restart "${KIOSK_UNIT:-kiosk}" && result=Restarted || result=Failed
    ctl notify "$result"
    ;;
  Brightness)
    if level=$(ctl number --step 10 --value "$(ctl brightness)" Brightness); then
      ctl brightness "$level"
    fi
    ;;
  'Shut down')
    if ctl confirm 'Shut down?'; then
      systemctl poweroff || ctl notify Failed
    fi
    ;;
esac
