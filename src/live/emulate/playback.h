/*
 * A source that finds each thread's place on its recorded curve.
 *
 * At its nth read of a clock, a thread is where the recording had its nth, so the program's own
 * timers see all the delay that came before. A write is matched only if the recording has one next,
 * since buffering changes their number. Between landmarks, a thread moves on by its instructions or
 * its processor time, but never past the next one.
 */
#ifndef LIVE_EMULATE_PLAYBACK_H
#define LIVE_EMULATE_PLAYBACK_H

#include "live/emulate/recording.h"

enum landmark_use { LANDMARKS_AUTO, LANDMARKS_YES, LANDMARKS_NO };

struct playback_options {
    const char *profile;
    enum landmark_use landmarks;
    const char *progress; /* "auto", "time", or the event that counts instructions */
    double native_time;   /* ns; 0 if it is not known */
};

/* Describes struct playback_options. */
extern const struct setting playback_settings[];

struct source *playback_open(const struct playback_options *options, char *const *command,
                             const struct emulated *emulated, notify_function *notify,
                             struct error *error);

#endif
