#include "at.h"

#include <string.h>

#include "plugin.h"

enum { MAX_JOBS = 256, MAX_LINE = 128, TIMER = 0 };

/* Each slot has an instance of the component, so statics are not shared. The modem has job 0. */
static struct job {
    const struct at_command *command;
    uint32_t token;
} jobs[MAX_JOBS];
static size_t job_count;

static char line[MAX_LINE];
static size_t line_length;
static char answer[MAX_LINE];

bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void start_first(void) {
    const struct at_command *command = jobs[0].command;
    plugin_string_t port;
    plugin_string_set(&port, AT_PORT);
    plugin_list_u8_t data = {(uint8_t *)command->text, strlen(command->text)};
    ril_radio_ports_write(&port, &data);
    ril_radio_env_request_timed_callback(TIMER, command->timeout_ms);
    answer[0] = '\0';
}

static void end(size_t index, enum at_result result, const char *text) {
    struct job job = jobs[index];
    memmove(&jobs[index], &jobs[index + 1], (--job_count - index) * sizeof job);
    job.command->done(job.token, result, text);
}

static void end_first(enum at_result result, const char *text) {
    end(0, result, text);
    if (job_count > 0)
        start_first();
}

void at_send(const struct at_command *command, uint32_t token) {
    if (job_count == MAX_JOBS) {
        command->done(token, AT_OVERFLOWED, "");
        return;
    }
    jobs[job_count++] = (struct job){command, token};
    if (job_count == 1)
        start_first();
}

void at_cancel(uint32_t token) {
    for (size_t index = 1; index < job_count; index++) {
        if (jobs[index].token == token) {
            end(index, AT_CANCELLED, "");
            return;
        }
    }
}

void at_interrupt(void) {
    while (job_count > 0)
        end(0, AT_INTERRUPTED, "");
}

/* Whether the command in progress took the line. */
static bool offer_line(void) {
    if (job_count == 0)
        return false;
    if (jobs[0].command->is_answer(line))
        strcpy(answer, line);
    else if (strcmp(line, "OK") == 0 && answer[0] != '\0')
        end_first(AT_OK, answer);
    else if (strcmp(line, "ERROR") == 0 || starts_with(line, "+CME ERROR:"))
        end_first(AT_REFUSED, line);
    else
        return false;
    return true;
}

void at_receive(const uint8_t *bytes, size_t length, void (*unsolicited)(const char *line)) {
    for (size_t index = 0; index < length; index++) {
        if (bytes[index] != '\r' && bytes[index] != '\n') {
            /* No answer here is this long, so the rest of a long line can go. */
            if (line_length < MAX_LINE - 1)
                line[line_length++] = (char)bytes[index];
        } else if (line_length > 0) {
            line[line_length] = '\0';
            line_length = 0;
            if (!offer_line())
                unsolicited(line);
        }
    }
}

bool at_is_busy(void) {
    return job_count > 0;
}
