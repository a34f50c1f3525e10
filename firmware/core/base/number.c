#include "base/number.h"

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static const char *read_fraction(const char *next, struct number *number)
{
    for (uint8_t place = 0; place < 5; place++)
        number->fraction = number->fraction * 10 + (is_digit(*next) ? *next++ - '0' : 0);
    if (is_digit(*next) && *next >= '5' && ++number->fraction == NUMBER_SCALE) {
        number->fraction = 0;
        number->whole++;
    }
    while (is_digit(*next))
        next++;
    return next;
}

bool number_read(const char **text, struct number *number)
{
    const char *next = *text;
    *number = (struct number){.negative = *next == '-'};
    if (*next == '-' || *next == '+')
        next++;
    if (!is_digit(next[next[0] == '.']))
        return false;
    for (; is_digit(*next); next++) {
        if (number->whole >= 100000000)
            return false;
        number->whole = number->whole * 10 + (*next - '0');
    }
    if (*next == '.')
        next = read_fraction(next + 1, number);
    if (!number->whole && !number->fraction)
        number->negative = false;
    *text = next;
    return true;
}

int64_t number_scaled(const struct number *number)
{
    int64_t size = (int64_t)number->whole * NUMBER_SCALE + number->fraction;
    return number->negative ? -size : size;
}

float number_as_float(const struct number *number)
{
    float size = number->whole + number->fraction * (1.0f / NUMBER_SCALE);
    return number->negative ? -size : size;
}

int32_t number_in_thousandths(const struct number *number)
{
    int32_t size = number->whole * 1000 + (number->fraction + 50) / 100;
    return number->negative ? -size : size;
}
