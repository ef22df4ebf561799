// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/soft_stream.h"

namespace gr::gcd::sync {
namespace {

//! Where a rotation has put a bit, and with which sign.
struct moved_bit {
    position at;
    float sign;
};

moved_bit moved(position at, rotation turn)
{
    const float sign = turn.inverted ? -1 : 1;
    if (turn.swapped == rotation::swap::none) {
        return { at, turn.mirrored && (at & 1) != 0 ? -sign : sign };
    }
    const bool starts_symbol =
        ((at & 1) == 0) == (turn.swapped == rotation::swap::from_even);
    return starts_symbol ? moved_bit{ at + 1, sign }
                         : moved_bit{ at - 1, turn.mirrored ? sign : -sign };
}

} // namespace

void soft_stream::append(const float* in, std::size_t count)
{
    // To look for a wild value costs less than to mend each.
    const float largest = sanitised(INFINITY);
    unsigned is_tame = 1;
    for (std::size_t at = 0; at < count; ++at) {
        is_tame &= std::abs(in[at]) <= largest ? 1 : 0;
    }
    if (is_tame != 0) {
        d_values.append(in, count);
    } else {
        d_values.append(in, count, sanitised);
    }
}

bool soft_stream::can_read_up_to(position end, rotation turn) const
{
    return std::max(moved(end - 1, turn).at + 1, end) <= this->end();
}

void soft_stream::read(position start, position count, rotation turn, float* out) const
{
    if (!d_values.holds(start - 1) || !d_values.holds(start + count)) {
        for (position at = 0; at < count; ++at) {
            const moved_bit source = moved(start + at, turn);
            out[at] = d_values.holds(source.at) ? source.sign * d_values[source.at] : 0;
        }
        return;
    }
    // Every other bit has moved in the same way, and such a loop vectorises.
    const float* const in = &d_values[start];
    const moved_bit first = moved(start, turn);
    const moved_bit second = moved(start + 1, turn);
    if (turn.swapped == rotation::swap::none && !turn.mirrored) {
        std::transform(
            in, in + count, out, [=](float value) { return first.sign * value; });
        return;
    }
    for (position at = 0; at + 1 < count; at += 2) {
        out[at] = first.sign * in[at + first.at - start];
        out[at + 1] = second.sign * in[at + second.at - start];
    }
    if (count % 2 != 0) {
        out[count - 1] = first.sign * in[count - 1 + first.at - start];
    }
}

void soft_stream::write(position start,
                        position count,
                        rotation turn,
                        const std::uint8_t* bits)
{
    for (position at = 0; at < count; ++at) {
        const moved_bit target = moved(start + at, turn);
        if (d_values.holds(target.at)) {
            d_values[target.at] = bits[at] != 0 ? target.sign : -target.sign;
        }
    }
}

} // namespace gr::gcd::sync
