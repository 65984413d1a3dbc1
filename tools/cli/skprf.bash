# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Bash completion for skprf.  It asks the command, so it has no lists to update.

_skprf_words() {
	local skprf=${COMP_WORDS[0]} command=${COMP_WORDS[1]}

	if ((COMP_CWORD == 1)); then
		echo --help --version
		"$skprf" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'
		return
	fi
	case $1 in
	--hash) "$skprf" info | sed -n 's/^hashes://p' ;;
	--suite) "$skprf" info | sed -n '/^suite /,/^$/{/^suite /d;s/ .*//p}' ;;
	--keyring) echo @u @s @us ;;
	--mode)
		echo concat xor
		[[ $command == combine ]] || echo raw
		;;
	*)
		[[ $2 == -* ]] || return
		{ "$skprf" "$command" --help && echo --help; } |
			grep -o -e '--[a-z][a-z0-9-]*' | sort -u
		;;
	esac
}

# With no match, "-o default" offers files, also after "hexfile:".
_skprf() {
	mapfile -t COMPREPLY < <(compgen -W "$(_skprf_words "$3" "$2" 2>/dev/null)" -- "$2")
}

complete -o default -F _skprf skprf
