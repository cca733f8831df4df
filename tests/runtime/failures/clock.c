// Moves the system's clock, for this process, by the size of the file `offset` in seconds, less an hour.
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time) {
    int status = syscall(SYS_clock_gettime, clock, time);
    struct stat file;
    if (clock == CLOCK_REALTIME && stat("offset", &file) == 0) {
        time->tv_sec += file.st_size - 3600;
    }
    return status;
}
