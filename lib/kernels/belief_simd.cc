// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/float_block.h"

namespace gr::gcd::GCD_ISA {
namespace {

void pass_messages(const belief_lanes& lanes, float damping)
{
    float* const beliefs = lanes.beliefs;
    float* const messages = lanes.messages;
    const std::uint32_t* const members = lanes.members;
    for (std::size_t check = 0, first = 0; check < lanes.checks;
         first = lanes.ends[check++]) {
        const std::size_t end = lanes.ends[check];
        // No message is surer than a certainty, so no belief overflows.
        floats least = floats::all(certainty);
        floats second = least;
        words parity = words::all(0);
        for (std::size_t at = first; at < end; ++at) {
            // The message's place holds what the bit believes without it.
            const floats asked = floats::load(beliefs + members[at] * block) -
                                 floats::load(messages + at * block);
            asked.store(messages + at * block);
            second = min(second, max(least, without_signs(asked)));
            least = min(least, without_signs(asked));
            parity = parity ^ bits_as<std::uint32_t>(asked);
        }
        for (std::size_t at = first; at < end; ++at) {
            const floats asked = floats::load(messages + at * block);
            const floats size =
                if_less(least, without_signs(asked), least, second) * damping;
            const words sign = (parity ^ bits_as<std::uint32_t>(asked)) & sign_bit;
            const floats message = bits_as<float>(bits_as<std::uint32_t>(size) | sign);
            message.store(messages + at * block);
            (asked + message).store(beliefs + members[at] * block);
        }
    }
}

unsigned find_codewords(const belief_lanes& lanes, unsigned open)
{
    for (std::size_t check = 0, at = 0; open != 0 && check < lanes.checks; ++check) {
        floats least = floats::all(certainty);
        words parity = words::all(0);
        for (; at < lanes.ends[check]; ++at) {
            const floats belief = floats::load(lanes.beliefs + lanes.members[at] * block);
            least = min(least, without_signs(belief));
            parity = parity ^ bits_as<std::uint32_t>(belief);
        }
        const words signed_least = bits_as<std::uint32_t>(least) | (parity & sign_bit);
        open &= lanes_below(floats::all(0), bits_as<float>(signed_least));
    }
    return open;
}

} // namespace

extern const belief_kernels belief{ pass_messages, find_codewords };

} // namespace gr::gcd::GCD_ISA
