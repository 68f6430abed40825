/* Runs a command, and prints the CPU seconds of it and of all that it starts, even what it does not wait for. */
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int count, char **words) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  pid_t command = count > 1 ? fork() : -1;
  if (command == 0) _exit(execvp(words[1], words + 1));
  int status, failed = 1;
  for (pid_t ended; (ended = wait(&status)) > 0;)
    if (ended == command) failed = status != 0;
  struct rusage used;
  getrusage(RUSAGE_CHILDREN, &used);
  printf("%f\n", used.ru_utime.tv_sec + used.ru_stime.tv_sec + (used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e6);
  return failed;
}
