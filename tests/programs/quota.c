/* Usage: quota ROOT. Prints the cores that the mock cgroups under ROOT allow on a machine of 64. */
#include <stdio.h>

#include "base/cores.h"

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    const size_t cores = cores_in_quota(argv[1]);
    printf("%zu\n", cores < 64 ? cores : 64);
    return 0;
}
