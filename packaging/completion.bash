# Bash completion for menagerie and yazoo. Commands and options come from --help, so they are never out of date.
# shellcheck shell=bash

_menagerie() {
    local program=$1 word=$2 previous=$3 commands choices='' command=()
    COMPREPLY=()
    commands=$("$program" --help 2>/dev/null | sed -n 's/^  menagerie \([a-z][a-z]*\).*/\1/p')
    if ((COMP_CWORD > 1)) && grep -qxF -- "${COMP_WORDS[1]}" <<<"$commands"; then command=("${COMP_WORDS[1]}"); fi

    if [[ $previous == --engine ]]; then
        choices='auto interp jit'
    elif [[ $previous == --as ]]; then
        choices='zoo hob basm beast masm mtc'
    elif [[ $previous == --to ]]; then
        choices='c yazoo'
    elif [[ $previous == --word-size ]]; then
        choices='4 8'
    elif [[ $word == -* ]]; then
        choices=$("$program" "${command[@]}" --help 2>/dev/null | sed -n 's/^  \(-.,\)\{0,1\}\(-[-a-z]*\).*/\2/p')
    elif ((COMP_CWORD == 1)); then
        choices=$commands
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
        compopt -o filenames 2>/dev/null
    fi
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _menagerie menagerie yazoo
