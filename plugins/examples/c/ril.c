/* The mandatory core of a vendor RIL for an AT modem. Clauses are those of 3GPP TS 27.007.
 *
 * An export owns its arguments and must free them; what it returns must come from malloc. An import
 * only borrows its arguments. */
#include <stdlib.h>
#include <string.h>

#include "at.h"
#include "plugin.h"

enum { IMEI_DIGITS = 15, GREETING_MS = 2000, QUERY_MS = 10000, POWER_MS = 50000 };
/* Clause 9.2. */
enum { CME_SIM_NOT_INSERTED = 10, CME_SIM_FAILURE = 13, CME_SIM_BUSY = 14, CME_SIM_WRONG = 15 };

static bool port_is_open;
static ril_radio_common_radio_state_t radio = RIL_RADIO_COMMON_RADIO_STATE_UNAVAILABLE;

/* Answering the host */

static void succeed(uint32_t token, ril_radio_messages_response_t response) {
    ril_radio_env_result_response_failure_t outcome = {.val.ok = response};
    ril_radio_env_on_request_complete(token, &outcome);
}

static void fail(uint32_t token, ril_radio_common_errno_t error) {
    ril_radio_env_result_response_failure_t outcome = {.is_err = true, .val.err.code = error};
    ril_radio_env_on_request_complete(token, &outcome);
}

static const ril_radio_common_errno_t ERRNO_OF[] = {
    [AT_REFUSED] = RIL_RADIO_COMMON_ERRNO_MODEM_ERR,
    [AT_CANCELLED] = RIL_RADIO_COMMON_ERRNO_CANCELLED,
    [AT_INTERRUPTED] = RIL_RADIO_COMMON_ERRNO_INTERRUPTED,
    [AT_OVERFLOWED] = RIL_RADIO_COMMON_ERRNO_NO_RESOURCES,
};

static void raise_modem(ril_radio_modem_unsolicited_t message) {
    ril_radio_env_on_unsolicited_response(&(ril_radio_messages_unsolicited_t){
        .tag = RIL_RADIO_MESSAGES_UNSOLICITED_MODEM, .val.modem = message});
}

static void set_radio(ril_radio_common_radio_state_t state) {
    if (radio == state)
        return;
    radio = state;
    raise_modem((ril_radio_modem_unsolicited_t){
        .tag = RIL_RADIO_MODEM_UNSOLICITED_RADIO_STATE_CHANGED, .val.radio_state_changed = state});
}

/* The radio: +CFUN, clause 8.2 */

static bool is_level(const char *line) {
    return starts_with(line, "+CFUN:");
}

static void on_level(uint32_t token, enum at_result result, const char *line) {
    (void)token;
    if (result != AT_OK)
        return;
    bool on = atoi(line + strlen("+CFUN:")) == 1;
    set_radio(on ? RIL_RADIO_COMMON_RADIO_STATE_ON : RIL_RADIO_COMMON_RADIO_STATE_OFF);
}

static void on_power(uint32_t token, enum at_result result, const char *line) {
    on_level(token, result, line);
    if (result == AT_OK)
        succeed(token, (ril_radio_messages_response_t){.tag = RIL_RADIO_MESSAGES_RESPONSE_DONE});
    else
        fail(token, ERRNO_OF[result]);
}

static const struct at_command GREET = {"ATE0+CMEE=1;+CFUN?\r", is_level, GREETING_MS, on_level};
static const struct at_command POWER_ON = {"AT+CFUN=1;+CFUN?\r", is_level, POWER_MS, on_power};
static const struct at_command POWER_OFF = {"AT+CFUN=4;+CFUN?\r", is_level, POWER_MS, on_power};

/* Gives up on what the modem was doing, and asks whether it is there. */
static void start_over(void) {
    at_interrupt();
    set_radio(RIL_RADIO_COMMON_RADIO_STATE_UNAVAILABLE);
    if (port_is_open)
        at_send(&GREET, 0);
}

/* The IMEI: +CGSN, clause 5.4 */

static bool is_imei(const char *line) {
    return strspn(line, "0123456789") >= IMEI_DIGITS;
}

static void on_imei(uint32_t token, enum at_result result, const char *line) {
    if (result != AT_OK) {
        fail(token, ERRNO_OF[result]);
        return;
    }
    succeed(token, (ril_radio_messages_response_t){
                       .tag = RIL_RADIO_MESSAGES_RESPONSE_MODEM,
                       .val.modem.tag = RIL_RADIO_MODEM_RESPONSE_GET_IMEI,
                       .val.modem.val.get_imei = {(uint8_t *)line, IMEI_DIGITS},
                   });
}

static const struct at_command READ_IMEI = {"AT+CGSN\r", is_imei, QUERY_MS, on_imei};

/* The card: +CPIN, clause 8.3. In these records, zero means unknown or left out. */

static bool is_lock(const char *line) {
    return starts_with(line, "+CPIN:");
}

static void raise_card_changed(void) {
    ril_radio_env_on_unsolicited_response(&(ril_radio_messages_unsolicited_t){
        .tag = RIL_RADIO_MESSAGES_UNSOLICITED_SIM,
        .val.sim.tag = RIL_RADIO_SIM_UNSOLICITED_SIM_STATUS_CHANGED});
}

/* The modem's own report of a change is lost if it crosses the query, as they look alike. */
static void note_card(int card_state, int application_state) {
    static int last_card_state = -1, last_application_state;
    if (card_state != last_card_state || application_state != last_application_state)
        raise_card_changed();
    last_card_state = card_state;
    last_application_state = application_state;
}

static ril_radio_card_application_t application_of(const char *line) {
    ril_radio_card_application_t application = {0};
    if (strcmp(line, "+CPIN: READY") == 0) {
        application.state = RIL_RADIO_CARD_APPLICATION_STATE_READY;
    } else if (strcmp(line, "+CPIN: SIM PIN") == 0) {
        application.state = RIL_RADIO_CARD_APPLICATION_STATE_PIN_REQUIRED;
        application.pin1.state = RIL_RADIO_CARD_PIN_STATE_NOT_VERIFIED;
    } else if (strcmp(line, "+CPIN: SIM PUK") == 0) {
        application.state = RIL_RADIO_CARD_APPLICATION_STATE_PUK_REQUIRED;
        application.pin1.state = RIL_RADIO_CARD_PIN_STATE_BLOCKED;
    }
    return application;
}

static void on_lock(uint32_t token, enum at_result result, const char *line) {
    int cause = starts_with(line, "+CME ERROR:") ? atoi(line + strlen("+CME ERROR:")) : -1;
    ril_radio_card_application_t application = application_of(line);
    ril_radio_card_card_status_t card = {0};
    if (cause == CME_SIM_BUSY)
        application.state = RIL_RADIO_CARD_APPLICATION_STATE_DETECTED;
    if (result == AT_OK || cause == CME_SIM_BUSY) {
        card.state = RIL_RADIO_CARD_CARD_STATE_PRESENT;
        card.applications.ptr = &application;
        card.applications.len = 1;
        card.gsm_umts_application.is_some = true;
    } else if (cause == CME_SIM_NOT_INSERTED) {
        card.state = RIL_RADIO_CARD_CARD_STATE_ABSENT;
    } else if (cause == CME_SIM_FAILURE || cause == CME_SIM_WRONG) {
        card.state = RIL_RADIO_CARD_CARD_STATE_ERROR;
    } else {
        fail(token, ERRNO_OF[result]);
        return;
    }
    note_card(card.state, application.state);
    succeed(token, (ril_radio_messages_response_t){
                       .tag = RIL_RADIO_MESSAGES_RESPONSE_SIM,
                       .val.sim.tag = RIL_RADIO_SIM_RESPONSE_GET_SIM_STATUS,
                       .val.sim.val.get_sim_status = card,
                   });
}

static const struct at_command READ_LOCK = {"AT+CPIN?\r", is_lock, QUERY_MS, on_lock};

/* What comes in */

static const struct at_command *command_for(const ril_radio_messages_request_t *request) {
    if (request->tag == RIL_RADIO_MESSAGES_REQUEST_MODEM) {
        const ril_radio_modem_request_t *modem = &request->val.modem;
        if (modem->tag == RIL_RADIO_MODEM_REQUEST_RADIO_POWER)
            return modem->val.radio_power.on ? &POWER_ON : &POWER_OFF;
        if (modem->tag == RIL_RADIO_MODEM_REQUEST_GET_IMEI)
            return &READ_IMEI;
    }
    if (request->tag == RIL_RADIO_MESSAGES_REQUEST_SIM &&
        request->val.sim.tag == RIL_RADIO_SIM_REQUEST_GET_SIM_STATUS)
        return &READ_LOCK;
    return NULL;
}

static void on_unsolicited(const char *line) {
    if (is_lock(line)) {
        raise_card_changed();
    } else if (strcmp(line, "RDY") == 0) {
        start_over();
        raise_modem(
            (ril_radio_modem_unsolicited_t){.tag = RIL_RADIO_MODEM_UNSOLICITED_MODEM_RESTART});
    }
}

/* RIL_RadioFunctions */

#define EXPORT(name) exports_ril_radio_radio_functions_##name

void EXPORT(describe)(ril_radio_manifest_description_t *description) {
    ril_radio_manifest_port_need_t *port = malloc(sizeof *port);
    if (port == NULL)
        abort();
    plugin_string_dup(&port->name, AT_PORT);
    port->protocol.tag = RIL_RADIO_MANIFEST_PROTOCOL_AT;
    *description = (ril_radio_manifest_description_t){.ports = {port, 1}};
    plugin_string_dup(&description->name, "c-ril");
    plugin_string_dup(&description->vendor, "Example");
}

void EXPORT(get_version)(plugin_string_t *version) {
    plugin_string_dup(version, "0.1.0");
}

bool EXPORT(supports)(ril_radio_messages_request_kind_t kind) {
    return kind == RIL_RADIO_MESSAGES_REQUEST_KIND_RADIO_POWER ||
           kind == RIL_RADIO_MESSAGES_REQUEST_KIND_GET_IMEI ||
           kind == RIL_RADIO_MESSAGES_REQUEST_KIND_GET_SIM_STATUS;
}

bool EXPORT(init)(EXPORT(list_setting_t) *settings, plugin_list_u8_t *memento,
                  plugin_string_t *error) {
    (void)error;
    EXPORT(list_setting_free)(settings);
    plugin_list_u8_free(memento);
    return true;
}

ril_radio_common_radio_state_t EXPORT(current_state)(void) {
    return radio;
}

void EXPORT(on_request)(uint32_t token, ril_radio_messages_request_t *request) {
    const struct at_command *command = command_for(request);
    ril_radio_messages_request_free(request);
    if (command != NULL)
        at_send(command, token);
    else
        fail(token, RIL_RADIO_COMMON_ERRNO_REQUEST_NOT_SUPPORTED);
}

void EXPORT(on_cancel)(uint32_t token) {
    at_cancel(token);
}

void EXPORT(on_timed_callback)(uint32_t timer) {
    (void)timer;
    /* The greeting's timer also brings a second try, if the modem refused the first. */
    if (at_is_busy() || radio == RIL_RADIO_COMMON_RADIO_STATE_UNAVAILABLE)
        start_over();
}

void EXPORT(on_port_opened)(plugin_string_t *port) {
    plugin_string_free(port);
    port_is_open = true;
    start_over();
}

void EXPORT(on_port_data)(plugin_string_t *port, plugin_list_u8_t *data) {
    at_receive(data->ptr, data->len, on_unsolicited);
    plugin_string_free(port);
    plugin_list_u8_free(data);
}

void EXPORT(on_port_closed)(plugin_string_t *port) {
    plugin_string_free(port);
    port_is_open = false;
    start_over();
}

void EXPORT(stop)(void) {}
