#include "live/streak/host.h"

#include <glob.h>
#include <limits.h>
#include <linux/mempolicy.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/path.h"
#include "base/units.h"

enum { MAX_NODES = sizeof(unsigned long) * CHAR_BIT };

static cpu_set_t cores_of_node(const char *root, int node, const cpu_set_t *cores)
{
    cpu_set_t found = *cores;
    for (size_t core = 0; core < CPU_SETSIZE; core++) {
        char name[64];
        snprintf(name, sizeof name, "sys/devices/system/node/node%d/cpu%zu", node, core);
        if (CPU_ISSET(core, cores) && access(path_join(root, name).text, F_OK) != 0)
            CPU_CLR(core, &found);
    }
    return found;
}

/* Home is the first node with cores. The last of the others is the likeliest to be far from it. */
static void choose_nodes(const char *root, const cpu_set_t *cores, unsigned long nodes,
                         struct host *host)
{
    int home = NO_NODE, remote = NO_NODE;
    for (int node = 0; node < MAX_NODES; node++) {
        if (!(nodes >> node & 1))
            continue;
        const cpu_set_t own = cores_of_node(root, node, cores);
        *(home == NO_NODE && CPU_COUNT(&own) > 0 ? &home : &remote) = node;
    }
    if (home == NO_NODE || remote == NO_NODE)
        return;
    host->home_node = home;
    host->remote_node = remote;
    host->program_cores = cores_of_node(root, home, cores);
    host->disturber_cores = cores_of_node(root, remote, cores);
}

static void share_cores(struct host *host)
{
    int wanted = CPU_COUNT(&host->program_cores) / 2;
    for (size_t core = CPU_SETSIZE - 1; wanted > 0; core--) {
        if (CPU_ISSET(core, &host->program_cores)) {
            CPU_CLR(core, &host->program_cores);
            CPU_SET(core, &host->disturber_cores);
            wanted--;
        }
    }
}

/* The first number that follows `key` on a line of the file, or -1. */
static double number_after(const char *path, const char *key)
{
    FILE *file = fopen(path, "re");
    double number = -1;
    char line[256];
    while (file && number < 0 && fgets(line, sizeof line, file)) {
        const char *found = strstr(line, key);
        const char *digits = found ? strpbrk(found + strlen(key), "0123456789") : NULL;
        if (digits)
            number = strtod(digits, NULL);
    }
    if (file)
        fclose(file);
    return number;
}

/* A channel in use has a module in its first slot. */
static double count_channels(const char *root)
{
    glob_t modules = {0};
    double channels = 0;
    glob(path_join(root, "sys/devices/system/edac/mc/mc*/dimm*/dimm_location").text, 0, NULL,
         &modules);
    for (size_t i = 0; i < modules.gl_pathc; i++)
        channels += number_after(modules.gl_pathv[i], "slot") == 0;
    globfree(&modules);
    return channels;
}

static struct formatted if_known(double number, const char *unit)
{
    struct formatted shown = {"unknown"};
    if (number > 0)
        snprintf(shown.text, sizeof shown.text, "%.0f%s", number, unit);
    return shown;
}

static void summarise(const char *root, struct host *host)
{
    const double mhz = number_after(path_join(root, "proc/cpuinfo").text, "cpu MHz");
    const double transfers =
        number_after(path_join(root, "run/udev/data/+dmi:id").text, "CONFIGURED_SPEED_MTS");
    char nodes[64] = "no remote node";
    if (host->remote_node != NO_NODE)
        snprintf(nodes, sizeof nodes, "DRAM on node %d, NVM on node %d", host->home_node,
                 host->remote_node);
    snprintf(host->summary, sizeof host->summary,
             "CPU frequency %s, memory frequency %s, channels %s; %s; cores: %d for the program, "
             "%d for the disturber",
             if_known(mhz, " MHz").text, if_known(transfers, " MT/s").text,
             if_known(count_channels(root), "").text, nodes, CPU_COUNT(&host->program_cores),
             CPU_COUNT(&host->disturber_cores));
}

bool host_describe(const char *root, const cpu_set_t *cores, unsigned long nodes, struct host *host,
                   struct error *error)
{
    *host = (struct host){.program_cores = *cores, .home_node = NO_NODE, .remote_node = NO_NODE};
    choose_nodes(root, cores, nodes, host);
    if (CPU_COUNT(&host->disturber_cores) == 0)
        share_cores(host);
    summarise(root, host);
    return CPU_COUNT(&host->disturber_cores) > 0 ||
           FAIL(error, "a disturber needs a core of its own, and only one core is available; "
                       "`pcmsim emulate` needs no second core");
}

bool host_find(struct host *host, struct error *error)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        return FAIL_ERRNO(error, "cannot find the cores that are available");
    /* It stays empty where the kernel has no NUMA, or a container forbids its use. */
    unsigned long nodes[CPU_SETSIZE / MAX_NODES] = {0};
    (void)syscall(SYS_get_mempolicy, NULL, nodes, (long)CPU_SETSIZE, NULL,
                  (long)MPOL_F_MEMS_ALLOWED);
    return host_describe("/", &cores, nodes[0], host, error);
}

bool host_take_memory_from(int node, struct error *error)
{
    if (node == NO_NODE)
        return true;
    const unsigned long nodes = 1UL << node;
    return syscall(SYS_set_mempolicy, (long)MPOL_BIND, &nodes, MAX_NODES + 1L) == 0 ||
           FAIL_ERRNO(error, "cannot take memory from node %d", node);
}
