/* What the safety inputs and a silent host do to the machine. PROTOCOL.md has the rules. */
#pragma once

#include "motion/planner.h"

void safety_start_up(void);
void safety_poll(void);
void safety_know_host(bool must_poll, bool has_unanswered_lines);
void safety_heard_host(void);
void safety_heard_poll(void);

/* Homing names the travel pins that it means to trip, and those of them that stop it dead. */
void safety_expect(uint8_t travel_pins, uint8_t halting_pins);

/* The limit switches that are tripped, if hard limits are on. */
uint8_t safety_tripped_limits(void);

/* If the move may not start, this holds or raises the alarm too. */
bool safety_lets_start(const struct action *action);

/* Ends a hold, unless a cause of it remains. */
void safety_resume(void);
