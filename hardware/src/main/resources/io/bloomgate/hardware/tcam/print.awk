# Prints the bench's answers as 'bloomgate classify' does: the rule's place in the file, or 0.
{ print $1 }
