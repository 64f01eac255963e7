# Starts the JVM. The caller sets $options (the folder of java.options), $classpath, and perhaps $shared.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
if ! command -v "$java" >/dev/null; then
  echo "error: pilambda needs Java 17 or later; install it, or set JAVA_HOME" >&2
  exit 1
fi
export OPT_OUT_TRACKING=true
# Keeps glibc from handing each step's tensors back to the system, only to fault them in again.
export MALLOC_TRIM_THRESHOLD_="${MALLOC_TRIM_THRESHOLD_:-134217728}" MALLOC_MMAP_THRESHOLD_="${MALLOC_MMAP_THRESHOLD_:-16777216}"
# In the C locale, Java 17 garbles arguments and file names that are not ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac
terminal=false
[ -t 2 ] && terminal=true
set -f
# shellcheck disable=SC2086
exec "$java" "@$options/java.options" ${shared:+"$shared"} -Dpilambda.terminal=$terminal ${PILAMBDA_JAVA_OPTS:-} \
  -cp "$classpath${PILAMBDA_CLASSPATH:+:$PILAMBDA_CLASSPATH}" pilambda.internal.cli.Main "$@"
