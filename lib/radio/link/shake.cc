// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/shake.h"

#include <array>
#include <cstdint>
#include <utility>

namespace gr::gcd::radio {
namespace {

using state = std::array<std::uint64_t, 25>; //!< lane (x, y) is at x + 5y
constexpr std::size_t rate_bytes = 168;

std::uint64_t rotated(std::uint64_t lane, std::size_t by)
{
    return lane << (by % 64) | lane >> ((64 - by % 64) % 64);
}

void theta(state& lanes)
{
    std::array<std::uint64_t, 5> parities{};
    for (std::size_t at = 0; at < lanes.size(); ++at) {
        parities[at % 5] ^= lanes[at];
    }
    for (std::size_t at = 0; at < lanes.size(); ++at) {
        lanes[at] ^= parities[(at + 4) % 5] ^ rotated(parities[(at + 1) % 5], 1);
    }
}

void rho_and_pi(state& lanes)
{
    std::size_t x = 1;
    std::size_t y = 0;
    std::uint64_t moving = lanes[1];
    for (std::size_t step = 1; step <= 24; ++step) {
        x = std::exchange(y, (2 * x + 3 * y) % 5);
        moving = std::exchange(lanes[x + 5 * y], rotated(moving, step * (step + 1) / 2));
    }
}

void chi(state& lanes)
{
    const state old = lanes;
    for (std::size_t at = 0; at < lanes.size(); ++at) {
        const std::size_t row = at - at % 5;
        lanes[at] ^= ~old[row + (at + 1) % 5] & old[row + (at + 2) % 5];
    }
}

void permute(state& lanes)
{
    unsigned constants = 1; // a shift register
    for (int round = 0; round < 24; ++round) {
        theta(lanes);
        rho_and_pi(lanes);
        chi(lanes);
        for (unsigned bit = 0; bit < 7; ++bit) {
            lanes[0] ^= std::uint64_t{ constants & 1U } << ((1U << bit) - 1);
            constants = constants << 1 ^ (constants >> 7) * 0x171;
        }
    }
}

} // namespace

std::vector<float> shake_signs(std::string_view text, std::size_t count)
{
    state lanes{};
    const auto absorb = [&](std::size_t at, std::uint64_t byte) {
        lanes.at(at / 8) ^= byte << (8 * (at % 8));
    };
    for (std::size_t at = 0; at < text.size(); ++at) {
        absorb(at, static_cast<unsigned char>(text[at]));
    }
    absorb(text.size(), 0x1F);
    absorb(rate_bytes - 1, 0x80);

    std::vector<float> signs(count);
    for (std::size_t at = 0; at < count; ++at) {
        const std::size_t bit = at % (8 * rate_bytes);
        if (bit == 0) {
            permute(lanes);
        }
        signs[at] = (lanes[bit / 64] >> ((bit % 64) ^ 7) & 1U) != 0 ? -1 : 1;
    }
    return signs;
}

} // namespace gr::gcd::radio
