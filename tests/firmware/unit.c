/* Unit tests of the core's arithmetic. Expected values come from formulas or published checks. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/crc.h"
#include "board/settings.h"
#include "board/units.h"
#include "commands/words.h"
#include "motion/control.h"
#include "motion/ramp.h"

static long passed;

#define CHECK(condition)                                               \
    do {                                                               \
        if (!(condition)) {                                            \
            fprintf(stderr, "unit.c:%d: %s\n", __LINE__, #condition); \
            exit(EXIT_FAILURE);                                        \
        }                                                              \
        passed++;                                                      \
    } while (0)

void control_keep_up(void) {}

static double log_uniform(double least, double most)
{
    return least * pow(most / least, drand48());
}

static void test_crc_gives_the_catalogued_check_value(void)
{
    uint16_t crc = CRC_START;
    for (const char *digit = "123456789"; *digit; digit++)
        crc = crc_add(crc, *digit);
    CHECK(crc == 0x29B1);
}

static void test_numbers(void)
{
    static const struct {
        const char *text;
        int64_t scaled;
    } good[] = {
        {"0", 0},          {"-0.0", 0},          {"+.5", 50000},       {"7.", 700000},
        {"-1.00001", -100001}, {"0.000004", 0},  {"0.999995", 100000}, {"000123456.789", 12345678900},
        {"999999999.99999", 99999999999999},
    };
    static const char *const bad[] = {"", "-", ".", "+.", "--1", "X", "1000000000"};
    struct number number;
    for (size_t index = 0; index < COUNT_OF(good); index++) {
        const char *text = good[index].text;
        CHECK(number_read(&text, &number) && !*text && number_scaled(&number) == good[index].scaled);
    }
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        const char *text = bad[index];
        CHECK(!number_read(&text, &number) && text == bad[index]);
    }
}

static void test_words(void)
{
    struct words words;
    CHECK(words_read("N7G91G01X-1.5A.25F600M3S8000", &words) == OK);
    CHECK(words.given == (BIT(WORD_N) | BIT(AXIS_X) | BIT(AXIS_A) | BIT(WORD_F) | BIT(WORD_S)));
    CHECK(words.codes[GROUP_MOTION] == G1 && words.codes[GROUP_DISTANCE] == G91 && words.codes[GROUP_SPINDLE] == M3);
    CHECK(number_scaled(&words.values[AXIS_X]) == -150000 && number_scaled(&words.values[AXIS_A]) == 25000);
    CHECK(words_read("G92.1", &words) == OK && words.codes[GROUP_ONCE] == G92_1);
    CHECK(words_read("G92.11", &words) == ERROR_UNSUPPORTED && words_read("G257", &words) == ERROR_UNSUPPORTED);
}

static void test_conversion_is_exact_over_a_kilometre(void)
{
    settings_use_defaults();
    units_apply_settings();
    CHECK(settings[SET_STEPS_PER_UNIT] == 1157490);
    CHECK(units_to_steps(AXIS_X, 50 * NUMBER_SCALE) == 57875 && units_to_steps(AXIS_X, -50 * NUMBER_SCALE) == -57875);
    for (int round = 0; round < 100000; round++) {
        int64_t microns = lrand48() % 1000000000;
        int64_t steps = units_to_steps(AXIS_X, microns * 100);
        CHECK(llabs(steps * 100000 - microns * 115749) <= 50000);
        CHECK(units_to_steps(AXIS_X, units_from_steps(AXIS_X, steps)) == steps);
    }
    CHECK(!units_in_range(AXIS_X, units_to_steps(AXIS_X, 99999999999999)));
}

static void test_defaults_are_in_range(void)
{
    settings_use_defaults();
    for (uint8_t index = 0; index < SETTING_COUNT; index++)
        CHECK(settings_allow(index, settings[index]));
}

static void test_ramp_takes_the_time_of_a_trapezoid(void)
{
    for (int round = 0; round < 3000; round++) {
        uint32_t steps = log_uniform(1, 300000), taken = 0;
        double rate = log_uniform(500, 163000), acceleration = log_uniform(1000, 1000000), cycles = 0;
        struct ramp ramp = {0};
        ramp_start(&ramp, acceleration, 0);
        ramp_aim(&ramp, steps, rate, 0);
        for (struct batch batch; ramp_next(&ramp, 255, &batch); taken += batch.steps) {
            CHECK(batch.cycles + 1 > CPU_HZ / rate * 0.999999 && (batch.steps == 1 || batch.cycles < 65536));
            cycles += (double)batch.steps * batch.cycles;
        }
        bool cruises = steps >= rate * rate / acceleration;
        double seconds = cruises ? steps / rate + rate / acceleration : 2 * sqrt(steps / acceleration);
        /* Each of the two ramps is a whole number of steps long, so it may be short by part of one;
         * and under a cycle for each step of the last batch may still be owed. */
        CHECK(taken == steps && fabs(cycles / CPU_HZ - seconds) < 1e-4 * seconds + 2 / rate + 256.0 / CPU_HZ);
    }
}

static void test_ramp_keeps_its_steps_and_acceleration_through_holds(void)
{
    for (int round = 0; round < 1000; round++) {
        uint32_t steps = log_uniform(1, 100000), taken = 0;
        double acceleration = log_uniform(1000, 1000000), speed = 0, duration = 0;
        struct ramp ramp = {0};
        ramp_start(&ramp, acceleration, 0);
        ramp_aim(&ramp, steps, 10000, 0);
        while (ramp.remaining) {
            if (lrand48() % 50 == 0)
                ramp.braking = !ramp.braking;
            if (lrand48() % 50 == 0)
                ramp_aim(&ramp, ramp.remaining, log_uniform(100, 32000), 0);
            struct batch batch;
            bool moving = ramp_next(&ramp, 64, &batch);
            double new_speed = moving ? (double)CPU_HZ / batch.cycles : 0;
            double new_duration = moving ? batch.steps / new_speed : 0;
            /* Allow for the speed that one step of ramp gives, and for whole timer cycles. */
            double slack = sqrt(2 * acceleration) + 2 * new_speed * new_speed / CPU_HZ;
            CHECK(fabs(new_speed - speed) <= acceleration * (duration + new_duration) / 2 + slack);
            speed = new_speed;
            duration = new_duration;
            taken += moving ? batch.steps : 0;
        }
        CHECK(taken == steps && ramp.to_stop == 0);
    }
}

int main(void)
{
    srand48(1);
    test_crc_gives_the_catalogued_check_value();
    test_numbers();
    test_words();
    test_conversion_is_exact_over_a_kilometre();
    test_defaults_are_in_range();
    test_ramp_takes_the_time_of_a_trapezoid();
    test_ramp_keeps_its_steps_and_acceleration_through_holds();
    printf("%ld checks\n", passed);
}
