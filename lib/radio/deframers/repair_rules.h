// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/receiver_options.h>

#include <cmath>
#include <cstdint>
#include <vector>

// The rules for accepting a repaired frame.
namespace gr::gcd::radio {

//! repair_options with the receiver's defaults filled in.
class repair_rules
{
public:
    repair_rules(const repair_options& options, double min_evidence, double margin);

    bool repairs() const { return d_repairs; }
    double least_evidence() const { return d_min_evidence; }

    bool accepts(double evidence, std::size_t corrected, bool is_known) const
    {
        const double margin = corrected == 0 || is_known ? 0 : d_margin;
        return evidence >= d_min_evidence + margin && (d_repairs || corrected == 0);
    }

private:
    bool d_repairs;
    double d_min_evidence;
    double d_margin;
};

//! The senders heard most lately, and when.
class sender_memory
{
public:
    struct entry {
        std::uint64_t sender;
        double time;
    };

    bool has(std::uint64_t sender) const;
    const std::vector<entry>& all() const { return d_heard; }

    void add(std::uint64_t sender, double time);
    void forget_before(double time);

private:
    //! When so many senders are remembered, a new one replaces the longest silent.
    static constexpr std::size_t capacity = 1024;

    std::size_t place_of(std::uint64_t sender) const;

    std::vector<entry> d_heard; //!< by sender
};

//! Refuses a \p span that is no number of up to 64 bits within \p bytes.
void check_span(const char* name, bit_span span, std::size_t bytes);

//! Bits past the frame's end count as 0.
std::uint64_t value_of(bit_span span, const std::vector<std::uint8_t>& bytes);

} // namespace gr::gcd::radio
