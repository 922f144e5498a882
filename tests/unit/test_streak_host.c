/* The parameter layer, on the files of a machine with two sockets and a node with no cores. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/path.h"
#include "live/streak/host.h"

static struct path root;

static int make_files(void **state)
{
    (void)state;
    static const char *const files[][2] = {
        {"sys/devices/system/node/node0/cpu0", ""},
        {"sys/devices/system/node/node0/cpu2", ""},
        {"sys/devices/system/node/node1/cpu1", ""},
        {"sys/devices/system/node/node1/cpu3", ""},
        {"sys/devices/system/edac/mc/mc0/dimm0/dimm_location", "channel 0 slot 0 \n"},
        {"sys/devices/system/edac/mc/mc0/dimm1/dimm_location", "channel 0 slot 1 \n"},
        {"sys/devices/system/edac/mc/mc1/dimm2/dimm_location", "channel 1 slot 0 \n"},
        {"proc/cpuinfo", "processor\t: 0\ncpu MHz\t\t: 2666.760\n"},
        {"run/udev/data/+dmi:id", "E:MEMORY_DEVICE_0_CONFIGURED_SPEED_MTS=1333\n"},
    };
    root = path_join(temporary_folder(), "streak-XXXXXX");
    assert_non_null(mkdtemp(root.text));
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const struct path path = path_join(root.text, files[i][0]);
        struct error error;
        assert_true(make_folders(path_folder(path.text).text, &error));
        FILE *file = fopen(path.text, "w");
        assert_non_null(file);
        fputs(files[i][1], file);
        fclose(file);
    }
    return 0;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int remove_files(void **state)
{
    (void)state;
    return nftw(root.text, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

static cpu_set_t set_of(unsigned bits)
{
    cpu_set_t set;
    CPU_ZERO(&set);
    for (size_t core = 0; core < 4; core++)
        if (bits >> core & 1)
            CPU_SET(core, &set);
    return set;
}

static void each_side_gets_its_cores(void **state)
{
    (void)state;
    static const struct {
        unsigned cores, nodes, program, disturber;
        int remote;
    } cases[] = {
        {0xf, 0x3, 0x5, 0xa, 1},       /* a socket each */
        {0x5, 0x5, 0x1, 0x4, 2},       /* the remote node has no cores */
        {0xa, 0x3, 0x2, 0x8, 0},       /* only the second socket's cores are allowed */
        {0xf, 0x1, 0x3, 0xc, NO_NODE}, /* only one node's memory is allowed */
        {0x7, 0x0, 0x3, 0x4, NO_NODE}, /* no NUMA */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const cpu_set_t cores = set_of(cases[i].cores), program = set_of(cases[i].program),
                        disturber = set_of(cases[i].disturber);
        struct host host;
        struct error error;
        assert_true(host_describe(root.text, &cores, cases[i].nodes, &host, &error));
        assert_true(CPU_EQUAL(&host.program_cores, &program));
        assert_true(CPU_EQUAL(&host.disturber_cores, &disturber));
        assert_int_equal(host.remote_node, cases[i].remote);
    }
}

static void the_parameters_are_reported(void **state)
{
    (void)state;
    const cpu_set_t cores = set_of(0xf);
    struct host host;
    struct error error;
    assert_true(host_describe(root.text, &cores, 0x3, &host, &error));
    assert_string_equal(host.summary,
                        "CPU frequency 2667 MHz, memory frequency 1333 MT/s, channels 2; DRAM on "
                        "node 0, NVM on node 1; cores: 2 for the program, 2 for the disturber");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_side_gets_its_cores),
        cmocka_unit_test(the_parameters_are_reported),
    };
    return cmocka_run_group_tests(tests, make_files, remove_files);
}
