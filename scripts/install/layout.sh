# Where everything goes. Read by install.sh and uninstall.sh.
# shellcheck shell=sh disable=SC2034

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

PREFIX=${PREFIX:-/usr/local}
PREFIX=${PREFIX%/}
DESTDIR=${DESTDIR:-}
TARGET_OS=${TARGET_OS:-$(uname -s)}

# rc.subr and systemd each read these paths by rules of their own, so no quoting would suit both.
require_plain_path() {
  case $2 in
    /*[!A-Za-z0-9/._+-]* | [!/]* | '') fail "$1 must be an absolute path of letters, digits and /._+-, not '$2'" ;;
  esac
}
require_plain_path PREFIX "$PREFIX"

case $TARGET_OS in
  FreeBSD) state_root=/var/db ;;
  Linux) state_root=/var/lib ;;
  *) fail "Deckhand installs on FreeBSD and Linux, not on $TARGET_OS" ;;
esac

# Under any other prefix, nothing outside it is touched.
case $PREFIX in
  /usr | /usr/local) is_system_prefix=true ;;
  *) is_system_prefix=false ;;
esac

etc_dir=$PREFIX/etc
[ "$PREFIX" != /usr ] || etc_dir=/etc
pam_dir=$etc_dir/pam.d
if [ "$TARGET_OS" = Linux ] && $is_system_prefix; then pam_dir=/etc/pam.d; fi

launcher=$PREFIX/bin/deckhand
program_dir=$PREFIX/lib/deckhand
sample_dir=$PREFIX/share/examples/deckhand
doc_dir=$PREFIX/share/doc/deckhand
man_page=$PREFIX/share/man/man8/deckhand.8
bash_completion=$PREFIX/share/bash-completion/completions/deckhand
fish_completion=$PREFIX/share/fish/vendor_completions.d/deckhand.fish
zsh_completion=$PREFIX/share/zsh/site-functions/_deckhand
# Debian's zsh searches site-functions only below /usr/local.
if [ "$PREFIX" = /usr ] && [ "$TARGET_OS" = Linux ] && [ -e /etc/debian_version ]; then
  zsh_completion=$PREFIX/share/zsh/vendor-completions/_deckhand
fi
rc_dir=$etc_dir/rc.d
unit_dir=$PREFIX/lib/systemd/system
sysusers_file=$PREFIX/lib/sysusers.d/deckhand.conf

# True when the files go live on this host, and not into a package or a private folder.
is_live_install() {
  [ -z "$DESTDIR" ] && $is_system_prefix && [ "$TARGET_OS" = "$(uname -s)" ]
}

reload_systemd() {
  if is_live_install && [ -d /run/systemd/system ]; then systemctl daemon-reload; fi
}
