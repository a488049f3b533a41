#!/bin/sh
# A kiosk's service menu. Tie it to a key with: vfdctl bind 'menu=/usr/share/doc/vfdd/examples/kiosk.sh'
# KIOSK_UNIT=NAME before that path names the app's service. recipes/service-menu.md shows how to allow its restart, and a shutdown.
set -eu

case $(vfdctl menu --title Kiosk 'Restart app' Brightness 'Shut down') in
  'Restart app')
    systemctl restart "${KIOSK_UNIT:-kiosk}" && result=Restarted || result=Failed
    vfdctl notify "$result"
    ;;
  Brightness)
    if level=$(vfdctl number --step 10 --value "$(vfdctl brightness)" Brightness); then
      vfdctl brightness "$level"
    fi
    ;;
  'Shut down')
    if vfdctl confirm 'Shut down?'; then
      systemctl poweroff || vfdctl notify Failed
    fi
    ;;
esac
