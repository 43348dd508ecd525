/* The C ABI of a native ril:radio plugin. The functions and their rules are those of world.wit.
 *
 * Each call is one value in the postcard wire format, version 1: a case number, then the
 * arguments in the WIT's order. Integers wider than a byte and case numbers are LEB128 (signed
 * ones zigzag); a bool or an option's tag is one byte; strings and lists start with their length;
 * a record is its fields; a result is case 0 (ok) or 1 (error).
 *
 *   input                   output
 *    0 describe              0 on-request-complete
 *    1 get-version           1 on-request-ack
 *    2 supports              2 on-unsolicited-response
 *    3 init                  3 request-timed-callback
 *    4 current-state         4 remember
 *    5 on-request            5 log
 *    6 on-cancel             6 write
 *    7 on-timed-callback     7 the result of input 0 to 4: that number, then the value
 *    8 on-port-opened
 *    9 on-port-data
 *   10 on-port-closed
 *   11 stop
 */
#ifndef RIL_PLUGIN_H
#define RIL_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Hands the host one output, which it copies. Valid only during `call`, on the calling thread. */
typedef void (*ril_emit)(void *host, const uint8_t *output, size_t length);

struct ril_plugin {
    /* "ril:radio@1.0.0" */
    const char *contract;

    /* Makes an instance, or returns null. Each slot has its own, so keep no state in globals.
     * An instance is used and destroyed on the thread that made it. */
    void *(*create)(void);

    /* Runs one input, which is valid until it returns. `now` is the value of env.now. Return
     * false if the instance has failed, after logging why: the host destroys and replaces it. */
    bool (*call)(void *instance, uint64_t now, const uint8_t *input, size_t length, ril_emit emit,
                 void *host);

    void (*destroy)(void *instance);
};

/* The one symbol that a plugin exports. The table lives as long as the library. */
const struct ril_plugin *ril_plugin_v1(void);

#endif
