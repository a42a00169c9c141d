// Preloaded into a process, this moves its wall clock by SECONDS, which the compiler is given.

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *now) {
  int failed = (int)syscall(SYS_clock_gettime, clock, now);
  if (!failed && clock == CLOCK_REALTIME) {
    now->tv_sec += SECONDS;
  }
  return failed;
}
