#include "systems/far/path.h"

static double time_to_send(const struct far_options *options, uint64_t payload)
{
    return (double)(options->link_header + payload) / options->link_rate;
}

static double occupy(struct far_lane *lane, double now, double duration)
{
    lane->busy += duration;
    if (now > lane->free_at)
        lane->free_at = lane->busy_since = now;
    lane->free_at += duration;
    return lane->free_at;
}

/*
 * The wait that the link is to blame for. Transactions that come together queue even on an idle
 * link, so a lane counts as a limit only once it has had no break for as long as a read is away.
 */
static double backlog(const struct far_path *path, const struct far_lane *lane, double now)
{
    return lane->free_at - lane->busy_since > path->flight ? far_later(lane->free_at - now, 0) : 0;
}

void far_path_start(struct far_path *path, const struct far_options *options, double latency,
                    double *slots)
{
    const double on_lanes = time_to_send(options, 0) + time_to_send(options, FAR_LINE);
    *path = (struct far_path){.options = options, .flight = far_later(latency - on_lanes, 0)};
    path->slots = slots;
}

double far_path_send(const struct far_path *path, struct far_lane *lane, double now,
                     uint64_t payload)
{
    return occupy(lane, now, time_to_send(path->options, payload));
}

struct far_read far_path_read(struct far_path *path, double now)
{
    struct far_read read = {0};
    double *slot = &path->slots[path->next_slot];
    if (++path->next_slot == path->options->chip_queue)
        path->next_slot = 0;

    const double admitted = far_later(now, *slot);
    read.waited[FAR_STALL_CHIP_QUEUE] = admitted - now;
    read.waited[FAR_STALL_LINK] = backlog(path, &path->to_device, admitted);
    const double answered = far_path_send(path, &path->to_device, admitted, 0) + path->flight;
    read.waited[FAR_STALL_LINK] += backlog(path, &path->to_host, answered);
    *slot = read.done = far_path_send(path, &path->to_host, answered, FAR_LINE);
    path->in_flight += read.done - admitted;
    return read;
}

struct far_read far_path_answer(struct far_path *path, double now)
{
    struct far_read read = {.waited[FAR_STALL_LINK] = backlog(path, &path->to_host, now)};
    far_path_send(path, &path->to_host, now, FAR_LINE);
    read.done = far_path_send(path, &path->to_host, now, FAR_DESCRIPTOR);
    path->in_flight += path->flight + (read.done - now);
    return read;
}

void far_path_write(struct far_path *path, double now, uint64_t lines)
{
    if (lines)
        path->written_at =
            occupy(&path->to_device, now, (double)lines * time_to_send(path->options, FAR_LINE));
}
