// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/code_info.h>

#include "codes/crc.h"
#include "codes/minimum_distance.h"
#include "nr/mapped_code.h"
#include "polar/mother_code.h"
#include "support/errors.h"

#include <gnuradio/gcd/limits.h>

namespace gr::gcd {

std::vector<std::string> crc_names() { return crc::names(); }

bit_rows generator_matrix(const code& code)
{
    return to_rows(linear_code::equivalent_to(code)->generator());
}

bit_rows parity_check_matrix(const code& code)
{
    return to_rows(linear_code::equivalent_to(code)->parity_check().rows);
}

std::optional<std::size_t> minimum_distance(const code& code)
{
    if (code.n() > limits::linear_length) {
        return std::nullopt;
    }
    const linear_code::sptr linear = linear_code::equivalent_to(code);
    // Puncturing can leave two payloads with one codeword.
    return linear->k() < code.k() ? 0 : enumerate_minimum_distance(*linear);
}

std::vector<std::size_t> frozen_positions(const code& code)
{
    if (const auto* mapped = dynamic_cast<const mapped_code*>(&code)) {
        return frozen_positions(*mapped->inner());
    }
    const auto* mother = dynamic_cast<const mother_code*>(&code);
    if (mother == nullptr) {
        refuse("{} has no one frozen set; that takes a single polar block",
               quote(code.spec()));
    }
    std::vector<std::size_t> frozen;
    for (std::size_t position = 0; position < mother->n(); ++position) {
        if (!get_bit(mother->unfrozen().data(), position)) {
            frozen.push_back(position);
        }
    }
    return frozen;
}

} // namespace gr::gcd
