#include "base/cores.h"

#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/path.h"

/* Where a version of cgroups is mounted, and the files that hold its two times. */
struct hierarchy {
    const char *mount;
    const char *quota_file; /* it starts with the quota, which is "max" or -1 if there is none */
    const char *period_file;
    int period_index;
};

static const struct hierarchy version_1 = {"sys/fs/cgroup/cpu", "cpu.cfs_quota_us",
                                           "cpu.cfs_period_us", 0};
static const struct hierarchy version_2 = {"sys/fs/cgroup", "cpu.max", "cpu.max", 1};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The first or second number in a file, or 0. */
static long long read_number(const char *folder, const char *name, int index)
{
    FILE *file = fopen(path_join(folder, name).text, "re");
    if (!file)
        return 0;
    char line[64];
    char *rest = fgets(line, sizeof line, file);
    fclose(file);
    long long number = 0;
    for (int i = 0; rest && i <= index; i++)
        number = strtoll(rest, &rest, 10);
    return number;
}

/* A container may see its own cgroup at the mount, and none of the folders that lead to it. */
static size_t least_quota(const char *root, const struct hierarchy *hierarchy, const char *cgroup)
{
    const struct path mount = path_join(root, hierarchy->mount);
    size_t cores = SIZE_MAX;
    for (struct path folder = path_join(mount.text, cgroup + strspn(cgroup, "/"));
         strlen(folder.text) >= strlen(mount.text); folder = path_folder(folder.text)) {
        const long long quota = read_number(folder.text, hierarchy->quota_file, 0);
        const long long period =
            read_number(folder.text, hierarchy->period_file, hierarchy->period_index);
        if (quota > 0 && period > 0)
            cores = least(cores, (size_t)((quota - 1) / period + 1));
    }
    return cores;
}

/* `controllers` has commas between its names, and is empty for version 2. */
static const struct hierarchy *hierarchy_with_cpu(char *controllers)
{
    if (!*controllers)
        return &version_2;
    while (controllers)
        if (strcmp(strsep(&controllers, ","), "cpu") == 0)
            return &version_1;
    return NULL;
}

size_t cores_in_quota(const char *root)
{
    size_t cores = SIZE_MAX;
    FILE *file = fopen(path_join(root, "proc/self/cgroup").text, "re");
    if (!file)
        return cores;
    /* Each line is NUMBER:CONTROLLERS:PATH. */
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const struct hierarchy *hierarchy = rest ? hierarchy_with_cpu(controllers) : NULL;
        if (hierarchy)
            cores = least(cores, least_quota(root, hierarchy, rest));
    }
    fclose(file);
    return cores;
}

size_t count_cores(void)
{
    cpu_set_t cores;
    const int allowed =
        sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : CPU_SETSIZE;
    return least((size_t)allowed, cores_in_quota("/"));
}
