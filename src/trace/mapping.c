#include "trace/mapping.h"

#include <sys/mman.h>

/* A multiple of any page size. */
#define STRIDE ((size_t)4 << 20)

static bool map(struct mapping *mapping, uint64_t offset, size_t wanted)
{
    mapping_end(mapping);
    const uint64_t start = offset - offset % STRIDE;
    const uint64_t end =
        start + STRIDE + wanted < mapping->file_size ? start + STRIDE + wanted : mapping->file_size;
    void *bytes = mmap(NULL, (size_t)(end - start), PROT_READ, MAP_SHARED | MAP_POPULATE,
                       mapping->descriptor, (off_t)start);
    if (bytes == MAP_FAILED)
        return false;
    mapping->bytes = bytes;
    mapping->start = start;
    mapping->size = (size_t)(end - start);
    return true;
}

bool mapping_start(struct mapping *mapping, int descriptor, uint64_t file_size)
{
    *mapping = (struct mapping){.descriptor = descriptor, .file_size = file_size};
    return file_size > STRIDE && map(mapping, 0, 0);
}

bool mapping_show(struct mapping *mapping, uint64_t offset, size_t wanted, struct window *window,
                  struct error *error)
{
    const uint64_t end = mapping->start + mapping->size;
    *window = (struct window){0};
    if (offset >= mapping->file_size)
        return true;
    if (offset + wanted > end && end < mapping->file_size && !map(mapping, offset, wanted))
        return FAIL_ERRNO(error, "cannot map the file");
    const size_t passed = (size_t)(offset - mapping->start);
    *window = (struct window){mapping->bytes + passed, mapping->size - passed};
    return true;
}

void mapping_end(struct mapping *mapping)
{
    if (mapping->bytes)
        munmap(mapping->bytes, mapping->size);
    mapping->bytes = NULL;
    mapping->size = 0;
}
