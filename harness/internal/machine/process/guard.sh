# The guard of a process group, which it leads. Its argument is the group's private folder, or empty.
# Each line of its input has the number of the running program, or is empty. The input ends with the harness.
trap '' HUP INT TERM
program=
while read -r line; do
	program=$line
done

# Prints the number, the parent and the group of each process.
processes() {
	if [ -r /proc/self/stat ]; then
		cat /proc/[0-9]*/stat | LC_ALL=C sed -n 's/^\([0-9][0-9]*\) (.*) . /\1 /p'
	else
		ps -A -o pid= -o ppid= -o pgid=
	fi
}

# Reads such lines, and prints the family with the children of its members and the groups that they lead.
relatives() {
	while read -r pid parent group _; do
		case $family in
		*" $pid "*) ;;
		*" $parent "* | *" $group "*) family="$family$pid " ;;
		esac
	done
	echo "$family"
}

table=$(processes)
family=" $$ ${program:-$$} "
known=
while [ -n "$family" ] && [ "$family" != "$known" ]; do
	known=$family
	family=$(echo "$table" | relatives)
done
for pid in $known; do
	[ "$pid" = $$ ] || kill -s KILL -- "-$pid" "$pid"
done

[ -z "$1" ] || rm -rf -- "$1"
kill -s KILL 0
