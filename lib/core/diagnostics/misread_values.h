// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

// Telling from soft values alone that they were meant as something else.
namespace gr::gcd {

//! Two groups that values fall into, such as those of bit 0 and bit 1.
struct two_levels {
    //! Erasures count as 0, and certainties not at all.
    explicit two_levels(const std::vector<float>& sample);

    float threshold() const { return low / 2 + high / 2; }
    //! Whether one group is near zero or beyond, where soft values would be opposite.
    bool is_one_sided(const std::vector<float>& sample) const;

    float low = 0;
    float high = 0;
};

//! The cause and the remedy, if \p sample holds another type's bytes or wrapped integers.
std::optional<std::string> wrong_type_of(const std::vector<float>& sample);

} // namespace gr::gcd
