# Prints the bench's answers as 'bloomgate route' does: the address, and its next hop or '-'.
# Line N of next-hops.txt is next hop N: '=' and its name, or '/' and a length for routes that have
# none, and answer with their own prefix.
function dotted(address) {
  return int(address / 2 ^ 24) "." int(address / 2 ^ 16) % 256 "." int(address / 256) % 256 "." address % 256
}

BEGIN {
  while ((getline line < "sim/next-hops.txt") > 0) hops[++count] = line
}

{
  hop = $1 in hops ? hops[$1] : "=-"
  text = substr(hop, 2)
  if (hop ~ /^\//) text = dotted($2 - $2 % 2 ^ (32 - text)) hop
  print dotted($2), text
}
