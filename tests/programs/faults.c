/* Usage: faults MAIN THREAD CHILD. Each of the three takes that many page faults, one after
 * another. */
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static void *fault(void *count)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        abort();
    for (long left = strtol(count, NULL, 10); left > 0; left--) {
        *(volatile char *)memory = 1;
        madvise(memory, page, MADV_DONTNEED);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    if (argc != 4 || pthread_create(&thread, NULL, fault, argv[2]) || pthread_join(thread, NULL))
        return 1;
    const pid_t child = fork();
    fault(argv[child == 0 ? 3 : 1]);
    return child < 0 || (child > 0 && wait(NULL) != child);
}
