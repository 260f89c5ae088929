# What the tasks say, and what they ask.

say() { echo "x: $*" >&2; }
fail() { say "$*"; exit 1; }

# The command line is wrong.
refuse() { say "$*"; exit 2; }

# consents QUESTION: asks whoever sits at the terminal. Without one, as in CI, the answer is yes.
consents() {
  [[ -t 0 ]] || return 0
  local answer question="x: $1"$'\n'"x: go on? [y/N] "
  # The question must be seen though the output goes to a log.
  { printf %s "$question" >/dev/tty; } 2>/dev/null || printf %s "$question" >&2
  read -r answer && [[ $answer == [yY] || $answer == [yY][eE][sS] ]]
}
