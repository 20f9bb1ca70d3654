#!/bin/sh
# Removes what install.sh put in place. Data, accounts and edited config files are kept.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/install/layout.sh
. "$root/scripts/install/layout.sh"

# Without their files, the services could no longer be stopped in the usual way.
stop_services() {
  if [ "$TARGET_OS" = FreeBSD ]; then
    for script in deckhand deckhand_bridge; do
      if "$rc_dir/$script" onestatus >/dev/null 2>&1; then "$rc_dir/$script" onestop; fi
    done
  elif [ -d /run/systemd/system ]; then
    for unit in deckhand deckhand-bridge; do
      [ ! -e "$unit_dir/$unit.service" ] || systemctl disable --now "$unit.service"
    done
  fi
}

# remove_unedited SAMPLE PATH
remove_unedited() {
  if cmp -s "$DESTDIR$2" "$DESTDIR$sample_dir/$1"; then
    rm "$DESTDIR$2"
  elif [ -e "$DESTDIR$2" ]; then
    echo "Kept $2, which was edited"
  fi
}

if is_live_install; then
  [ "$(id -u)" = 0 ] || fail "uninstalling from $PREFIX needs root"
  stop_services
fi

remove_unedited deckhand.conf "$etc_dir/deckhand.conf"
remove_unedited deckhand_bridge.conf "$etc_dir/deckhand_bridge.conf"
remove_unedited deckhand.pam "$pam_dir/deckhand"
for path in "$launcher" "$program_dir" "$program_dir.new" "$program_dir.old" "$sample_dir" "$doc_dir" "$man_page" \
  "$bash_completion" "$zsh_completion" "$fish_completion" "$rc_dir/deckhand" "$rc_dir/deckhand_bridge" \
  "$unit_dir/deckhand.service" "$unit_dir/deckhand-bridge.service" "$sysusers_file"; do
  rm -rf "${DESTDIR}${path:?}"
done
reload_systemd

echo "Removed Deckhand from $DESTDIR$PREFIX. Its data (by default $state_root/deckhand) is untouched."
