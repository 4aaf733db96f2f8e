# Completion for Bash. It asks the program, so it never falls behind. Where nothing is offered, Bash lists files.
_cavum() {
  local program=$1 word=$2
  mapfile -t COMPREPLY < <(
    compgen -W "$("$program" --complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$word" 2>/dev/null)" -- "$word"
    if ((COMP_CWORD == 1)) && [[ -n $word ]]; then compgen -f -- "$word"; fi
  )
}
complete -o default -o filenames -F _cavum cavum
