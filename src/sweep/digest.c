#include "sweep/digest.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

static struct digest in_hex(XXH128_hash_t hash)
{
    struct digest digest;
    snprintf(digest.text, sizeof digest.text, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    return digest;
}

struct digest digest_text(const char *text)
{
    return in_hex(XXH3_128bits(text, strlen(text)));
}

static bool digest_descriptor(int descriptor, struct digest *digest)
{
    XXH3_state_t *state = XXH3_createState();
    if (!state)
        return false;
    XXH3_128bits_reset(state);
    char buffer[1 << 16];
    ssize_t size;
    while ((size = read(descriptor, buffer, sizeof buffer)) > 0)
        XXH3_128bits_update(state, buffer, (size_t)size);
    *digest = in_hex(XXH3_128bits_digest(state));
    XXH3_freeState(state);
    return size == 0;
}

bool digest_file(const char *path, struct digest *digest, struct stat *status, struct error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool read = (descriptor >= 0 && fstat(descriptor, status) == 0 &&
                       digest_descriptor(descriptor, digest)) ||
                      FAIL_ERRNO(error, "cannot read %s", path);
    if (descriptor >= 0)
        close(descriptor);
    return read;
}

bool file_is_unchanged(const char *path, const struct stat *status)
{
    struct stat now;
    return stat(path, &now) == 0 && now.st_ino == status->st_ino &&
           now.st_size == status->st_size && now.st_ctim.tv_sec == status->st_ctim.tv_sec &&
           now.st_ctim.tv_nsec == status->st_ctim.tv_nsec;
}
