#!/bin/sh
# Builds rombench and its plugins into bin/ and runs a study.
#
#   ./bench.sh [STUDY] [FLAGS]   rombench run STUDY FLAGS; the study defaults to paper
#   ./bench.sh --against REF     compare this tree with a commit (docs/comparing.md)
#   ./bench.sh --peer            measure beside CHOLMOD and OpenBLAS (docs/performance.md)
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)

command -v go >/dev/null || {
	echo "bench.sh: go is not on PATH; install it from https://go.dev/dl" >&2
	exit 2
}

# build SOURCE puts the commands of a checkout in its bin/.
build() {
	echo "building $1/bin" >&2
	(cd "$1" && CGO_ENABLED=0 go build -trimpath -buildvcs=false -o bin/ ./...)
}

if [ "${1-}" = --peer ]; then
	shift
	build "$root"
	(cd "$root" && CGO_ENABLED=1 go build -tags peer -buildvcs=false -o bin/peer ./harness/internal/peer) || {
		echo "bench.sh: the peer needs gcc, and Debian's libsuitesparse-dev and libopenblas-dev" >&2
		exit 2
	}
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

# against REF [STUDY] [FLAGS] gives the two sides turns, so that drift hits both
# alike. --repeats and --threads are for the runs; other flags are for compare.
against() {
	commit=$(git -C "$root" rev-parse --verify --quiet --end-of-options "${1-}^{commit}") || {
		echo "bench.sh: --against needs a commit of this repository, such as main or HEAD~1" >&2
		exit 2
	}
	shift
	study=pr rounds=12 threads=1 out='' threshold='' alpha=''
	while [ $# -gt 0 ]; do
		case $1 in
		--*=*) flag=${1%%=*} value=${1#*=} ;;
		--*) flag=$1 value=${2-} && [ $# -gt 1 ] && shift ;;
		*) flag=study value=$1 ;;
		esac
		shift
		case $flag:$value in
		--repeats:*[!0-9]* | --repeats:0* | *:) flag=invalid ;;
		esac
		case $flag in
		study) study=$value ;;
		--repeats) rounds=$value ;;
		--threads) threads=$value ;;
		--out) out=$value ;;
		--threshold) threshold=$value ;;
		--alpha) alpha=$value ;;
		*)
			echo "usage: bench.sh --against REF [STUDY] [--repeats N] [--threads N] [--out DIR] [--threshold P%] [--alpha A]" >&2
			exit 2
			;;
		esac
	done

	scratch=$(mktemp -d)
	trap 'git -C "$root" worktree remove --force "$scratch/tree" 2>/dev/null; rm -rf "$scratch"' EXIT
	trap 'exit 130' INT TERM
	git -C "$root" worktree add --quiet --detach "$scratch/tree" "$commit"
	{ build "$scratch/tree" && build "$root"; } || exit 2
	cp -R "$scratch/tree/bin" "$scratch/old"
	cp -R "$root/bin" "$scratch/new"

	# A failed row, status 1, is a result for the comparison to show.
	quietly() {
		"$@" >"$scratch/log" 2>&1 || [ $? = 1 ] || {
			cat "$scratch/log" >&2
			exit 2
		}
	}
	round=0 order='old new'
	while [ $((round += 1)) -le "$rounds" ]; do
		echo "round $round of $rounds" >&2
		for side in $order; do
			quietly env ROMBENCH_PLUGINS="$scratch/$side:${ROMBENCH_PLUGINS-}" \
				"$scratch/$side/rombench" run "$study" --repeats 1 --threads "$threads" --out "$scratch/$side-$round"
		done
		order="${order#* } ${order% *}"
	done
	for side in old new; do
		quietly "$scratch/new/rombench" merge --pool "$scratch/$side"-* --out "${out:=results/against}/$side"
	done
	echo "results are in $out/old and $out/new" >&2
	"$scratch/new/rombench" compare ${threshold:+--threshold "$threshold"} ${alpha:+--alpha "$alpha"} "$out/old" "$out/new"
}

if [ "${1-}" = --against ]; then
	shift
	against "$@"
	exit
fi

# The study is the first argument that is neither a flag nor a flag's value.
study='' takes_value=''
for argument; do
	case $takes_value$argument in
	--) break ;;
	--out | --threads | --repeats | --shard) takes_value=yes ;;
	-*) ;;
	*) [ -n "$takes_value" ] || study=yes; takes_value='' ;;
	esac
done
[ -n "$study" ] || set -- paper "$@"

build "$root"
exec "$root/bin/rombench" run "$@"
