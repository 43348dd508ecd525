/* A queue of AT commands, run one at a time. It never waits: each function handles one event. */
#ifndef AT_H
#define AT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AT_PORT "at"

enum at_result {
    AT_OK,
    AT_REFUSED,
    AT_CANCELLED,
    AT_INTERRUPTED,
    AT_OVERFLOWED,
};

struct at_command {
    /* The whole line, with its carriage return. */
    const char *text;
    /* Tells the answer from unsolicited lines. `OK` counts only after it, so that a late result
     * of some other command is not taken for this one's. */
    bool (*is_answer)(const char *line);
    uint32_t timeout_ms;
    /* Called once, and sends nothing. `line` is the answer, the modem's error, or empty. */
    void (*done)(uint32_t token, enum at_result result, const char *line);
};

void at_send(const struct at_command *command, uint32_t token);

/* Drops the token's command, unless the modem has it already. */
void at_cancel(uint32_t token);

/* Ends every command with AT_INTERRUPTED. */
void at_interrupt(void);

/* Takes bytes from the modem. Each line that answers nothing goes to `unsolicited`. */
void at_receive(const uint8_t *bytes, size_t length, void (*unsolicited)(const char *line));

/* Each command moves the one timer, so if this holds when it fires, the modem is late. */
bool at_is_busy(void);

bool starts_with(const char *line, const char *prefix);

#endif
