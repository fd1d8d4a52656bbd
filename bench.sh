#!/bin/sh
# Builds rombench and its plugins into bin/ and runs a study.
#
#   ./bench.sh [STUDY] [FLAGS]   rombench run STUDY FLAGS; the study defaults to paper
#   ./bench.sh --against REF     compare this tree with a commit (docs/comparing.md)
#   ./bench.sh --peer [FLAGS]    measure beside CHOLMOD and UMFPACK (docs/performance.md)
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)

command -v go >/dev/null || {
	echo "bench.sh: go is not on PATH; install it from https://go.dev/dl" >&2
	exit 2
}

go_build='CGO_ENABLED=0 go build -trimpath -buildvcs=false -o bin/'
compile="$go_build ./..."

# commit prints the commit of the checkout in the current folder, if git can tell it.
commit() {
	[ -e .git ] && hash=$(git rev-parse --verify --quiet HEAD 2>/dev/null) || return 0
	echo "$hash$([ -z "$(git status --porcelain)" ] || echo +changed)"
}

# build SOURCE puts the commands of a checkout in its bin/. Only rombench is told the commit:
# a plugin whose code is the same stays the same file, and so keeps its stored rows.
build() {
	echo "building $1/bin" >&2
	stamp=github.com/rombench/rombench/harness/internal/machine.stamp
	(cd "$1" && eval "$go_build -ldflags './harness/cmd/rombench=-X $stamp=$(commit)' ./...")
}

if [ "${1-}" = --peer ]; then
	shift
	build "$root"
	for header in suitesparse/cholmod.h cblas.h; do
		echo "#include <$header>" | gcc -E - >/dev/null || {
			echo "bench.sh: the peer needs gcc, and Debian's libsuitesparse-dev, libopenblas-dev and python3-scipy" >&2
			exit 2
		}
	done
	(cd "$root" && CGO_ENABLED=0 go build -tags peer -trimpath -buildvcs=false -o bin/peer ./harness/internal/peer)
	# OpenBLAS falls back to a slow kernel on a processor that is newer than it is.
	unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
	if grep -qw avx512vl /proc/cpuinfo; then
		export OPENBLAS_CORETYPE=SkylakeX
	elif grep -qw avx2 /proc/cpuinfo && grep -qw AuthenticAMD /proc/cpuinfo; then
		export OPENBLAS_CORETYPE=Zen
	elif grep -qw avx2 /proc/cpuinfo; then
		export OPENBLAS_CORETYPE=Haswell
	fi
	OPENBLAS_NUM_THREADS=1 OMP_THREAD_LIMIT=1 exec "$root/bin/peer" -rombench "$root/bin/rombench" "$@"
fi

# count_operands ARGUMENT... counts those that are neither a flag nor a flag's value.
count_operands() {
	operands=0 takes_value=''
	for argument; do
		case $takes_value$argument in
		--) break ;;
		--out | --with | --threads | --repeats | --shard | --threshold | --alpha) takes_value=yes ;;
		-*) ;;
		*) [ -n "$takes_value" ] || operands=$((operands + 1)); takes_value='' ;;
		esac
	done
}
count_operands "$@"

if [ "${1-}" = --against ]; then
	shift
	[ $operands != 1 ] || set -- "$@" pr
	build "$root" || exit 2
	exec "$root/bin/rombench" against --in "$root" --build "$compile" "$@"
fi

[ $operands != 0 ] || set -- paper "$@"
build "$root"
exec "$root/bin/rombench" run "$@"
