#!/bin/sh
# Runs the installed Deckhand. A service's PATH may lack node, so the install records where it was.
node=%%NODE%%
[ -x "$node" ] || node=node

prefix=$(dirname "$(dirname "$(realpath "$0")")")

# The program looks for its config in the system's folders, which another prefix is not among.
config=$prefix/etc/deckhand.conf
[ "${1:-}" != bridge ] || config=$prefix/etc/deckhand_bridge.conf
case $prefix in
  /usr | /usr/local) ;;
  *) [ ! -r "$config" ] || export DECKHAND_CONFIG="${DECKHAND_CONFIG:-$config}" ;;
esac

exec "$node" "$prefix/lib/deckhand/dist/main.js" "$@"
