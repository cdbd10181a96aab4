# shellcheck shell=sh
# Shared by the scripts that run in the guest.

# check WHAT COMMAND...: reports whether the command succeeds, and ends the script if it does not.
check() {
    what=$1
    shift
    if "$@"; then
        echo "ok: $what"
    else
        echo "fault: it is not so that $what"
        cat ./*.log
        exit 1
    fi
}
