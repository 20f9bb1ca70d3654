// Each asks `deckhand __complete`, so an installed script stays right when commands change.

const bash = String.raw`# bash completion for deckhand(8)
_deckhand() {
  local line=@{COMP_LINE:0:COMP_POINT} words kind word
  # COMP_WORDS is split at = : and @ too. Without -r, read joins words at an escaped space.
  read -a words <<<"$line"
  [[ $line != *[^\\]' ' ]] || words+=('')
  COMPREPLY=()
  {
    read -r kind
    while IFS=$'\t' read -r word _; do COMPREPLY+=("$word"); done
  } < <("@{words[0]/#\~/$HOME}" __complete "@{words[@]:1}" 2>/dev/null)
  case $kind in
    files) compopt -o default ;;
    folders) compopt -o dirnames ;;
    programs)
      compopt -o default
      mapfile -t COMPREPLY < <(compgen -c -- "$2")
      ;;
  esac
}
complete -F _deckhand deckhand
`;

const zsh = String.raw`#compdef deckhand
_deckhand() {
  local -a lines
  lines=("@{(@f)$(@{~words[1]} __complete "@{(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
  compset -P 1 '--*='
  case $lines[1] in
    files) _files ;;
    folders) _files -/ ;;
    programs) _command_names -e ;;
    words)
      lines=("@{(@)@{(@)lines[2,-1]/$'\t'/:}%:}")
      _describe deckhand lines
      ;;
  esac
}
# Found on fpath, this file is the function's body; sourced, it registers the function.
if [[ $funcstack[1] == _deckhand ]]; then _deckhand "$@"; else compdef _deckhand deckhand; fi
`;

const fish = String.raw`# fish completion for deckhand(8)
function __deckhand_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l lines ($words[1] __complete $words[2..] "$current" 2>/dev/null)
    set -l flag (string match -r -- '^--[^=]*=' "$current")
    set -l value (string replace -r -- '^--[^=]*=' '' "$current")
    set -l found
    switch "$lines[1]"
        case files
            set found (__fish_complete_path "$value")
        case folders
            set found (__fish_complete_directories "$value")
        case programs
            set found (__fish_complete_command)
        case words
            set found $lines[2..]
    end
    string join \n -- "$flag"$found
end
complete -c deckhand -f -a '(__deckhand_complete)'
`;

/** A template literal cannot hold the shells' own `${`, so the scripts above have `@{` in its place. */
export const COMPLETION_SCRIPTS: ReadonlyMap<string, string> = new Map(
  Object.entries({ bash, zsh, fish }).map(([shell, script]) => [shell, script.replaceAll('@{', '${')]),
);
