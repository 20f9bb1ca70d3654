#!/bin/sh
# Installs the built program, its services, manual and completions. Config and data that are already there are kept.
# Reads PREFIX, DESTDIR, TARGET_OS and NODE from the environment; see docs/install.md.
set -eu
umask 022

root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/install/layout.sh
. "$root/scripts/install/layout.sh"

# put MODE SOURCE PATH: writes the file with our paths in it, and replaces the old one in a single step.
put() {
  mkdir -p "$(dirname "$DESTDIR$3")"
  sed -e "s|/usr/local/etc/deckhand|$etc_dir/deckhand|g" -e "s|/usr/local/bin/deckhand|$launcher|g" \
    -e "s|%%NODE%%|$NODE|" "$2" >"$DESTDIR$3.new"
  chmod "$1" "$DESTDIR$3.new"
  mv -f "$DESTDIR$3.new" "$DESTDIR$3"
}

# put_editable MODE SOURCE SAMPLE PATH: the sample is always fresh, and the file only if nobody has edited it.
put_editable() {
  if [ -L "$DESTDIR$4" ] || { [ -e "$DESTDIR$4" ] && ! cmp -s "$DESTDIR$4" "$DESTDIR$sample_dir/$3"; }; then
    echo "Kept $4; the new sample is $sample_dir/$3"
  else
    put "$1" "$2" "$4"
  fi
  put 644 "$2" "$sample_dir/$3"
}

# Built beside the old program, which so stays whole if the disk fills up halfway.
install_program() {
  target=$DESTDIR$program_dir
  rm -rf "$target.new" "$target.old"
  node "$root/scripts/install/copy-program.js" "$target.new"
  # Root runs these files, and the bridge's account must read them, whatever the checkout's modes were.
  chmod -R u+w,go=u,go-w "$target.new"
  [ ! -e "$target" ] || mv "$target" "$target.old"
  mv "$target.new" "$target"
  rm -rf "$target.old"
  put 755 "$root/scripts/install/launcher.sh" "$launcher"
}

install_docs() {
  rm -rf "${DESTDIR}${doc_dir:?}"
  mkdir -p "$DESTDIR$doc_dir"
  cp -R "$root/docs/." "$DESTDIR$doc_dir"
  rm "$DESTDIR$doc_dir/deckhand.8"
  chmod -R u+w,a+rX,go-w "$DESTDIR$doc_dir"
  put 644 "$root/docs/deckhand.8" "$man_page"
}

# put_completion SHELL PATH
put_completion() {
  script=$(node "$root/dist/main.js" completion "$1")
  printf '%s\n' "$script" | put 644 /dev/stdin "$2"
}

install_completions() {
  put_completion bash "$bash_completion"
  put_completion zsh "$zsh_completion"
  put_completion fish "$fish_completion"
}

pam_flavor() {
  if [ "$TARGET_OS" = FreeBSD ]; then
    echo freebsd
  elif [ -e /etc/pam.d/system-auth ]; then
    echo linux
  else
    echo debian
  fi
}

install_config() {
  # It may come to hold a database password.
  put_editable 600 "$root/conf/deckhand.conf" deckhand.conf "$etc_dir/deckhand.conf"
  put_editable 644 "$root/conf/deckhand_bridge.conf" deckhand_bridge.conf "$etc_dir/deckhand_bridge.conf"
  put_editable 644 "$root/conf/pam.d/deckhand.$(pam_flavor)" deckhand.pam "$pam_dir/deckhand"
}

install_services() {
  if [ "$TARGET_OS" = FreeBSD ]; then
    for script in deckhand deckhand_bridge; do put 555 "$root/rc.d/$script" "$rc_dir/$script"; done
  else
    for unit in deckhand deckhand-bridge; do
      put 644 "$root/conf/systemd/$unit.service" "$unit_dir/$unit.service"
    done
    put 644 "$root/conf/systemd/sysusers.conf" "$sysusers_file"
  fi
}

create_accounts() {
  for account in deckhand deckhand-bridge; do
    if id "$account" >/dev/null 2>&1; then
      continue
    elif [ "$TARGET_OS" = FreeBSD ]; then
      pw useradd -n "$account" -c Deckhand -d /nonexistent -s /usr/sbin/nologin -h -
    elif command -v systemd-sysusers >/dev/null; then
      systemd-sysusers "$sysusers_file"
    else
      useradd --system --user-group --home-dir /nonexistent --shell /usr/sbin/nologin "$account"
    fi
  done
}

print_next_steps() {
  echo "Installed Deckhand in $DESTDIR$PREFIX."
  is_live_install || return 0
  if [ "$TARGET_OS" = FreeBSD ]; then
    echo "Start it:          sysrc deckhand_enable=YES && service deckhand start"
    echo "After an upgrade:  service deckhand restart"
  else
    echo "Start it:          systemctl enable --now deckhand"
    echo "After an upgrade:  systemctl restart deckhand"
  fi
  echo "Check the set-up:  deckhand doctor"
  if [ -z "$(find -L "$NODE" -prune -user 0)" ]; then
    echo "Warning: root will run $NODE, which another user owns. Install again with NODE set to a system node." >&2
  fi
}

command -v node >/dev/null || fail "node is not on PATH; Deckhand needs Node.js 20.19 or later"
NODE=${NODE:-$(command -v node)}
require_plain_path NODE "$NODE"
[ -f "$root/dist/main.js" ] || fail "there is no build to install. Run make first"
if is_live_install && [ "$(id -u)" != 0 ]; then
  fail "installing in $PREFIX needs root. For yourself alone, use PREFIX=\$HOME/.local"
fi

install_program
install_docs
install_completions
install_config
install_services
if is_live_install; then
  create_accounts
  # A failure says how to go on, and the admin may be about to set DATABASE_URL.
  "$launcher" get-postgres >/dev/null || true
fi
reload_systemd
print_next_steps
