// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/frame_list.h"

#include "core/decoding/outputs.h"
#include "core/support/numbers.h"

#include <algorithm>

namespace gr::gcd {
namespace {

//! exp(-cost), kept within a double's range where a word contradicts a certainty.
double mass_of(double cost) { return std::exp(-std::max(cost, -largest_cost)); }

} // namespace

frame_list::frame_list(const flat_code& code,
                       const decoder_options& options,
                       frame_mapper& mapper)
    : d_code(code),
      d_options(options),
      d_mapper(mapper),
      d_posteriors(options.soft_output ? code.block_length() : 0)
{
}

void frame_list::merge(frame_job& listed)
{
    const auto is_lighter = [](const auto& a, const auto& b) {
        return a.weight < b.weight;
    };
    for (search_job& job : listed.blocks) {
        std::stable_sort(job.list.entries.begin(), job.list.entries.end(), is_lighter);
    }
    const std::size_t size = *d_options.list_size;
    const word_list& first = listed.blocks.front().list;
    const word_list& last = listed.blocks.back().list;
    d_entries.clear();
    for (std::size_t a = 0; a < first.entries.size(); ++a) {
        const word_list::entry& left = first.entries[a];
        if (listed.blocks.size() == 1) {
            d_entries.push_back({ left.weight, left.passes, { first.word_of(left) } });
            continue;
        }
        // Pair (a, b) has (a + 1) * (b + 1) pairs that are no heavier.
        for (std::size_t b = 0; b < std::min(last.entries.size(), size / (a + 1)); ++b) {
            const word_list::entry& right = last.entries[b];
            d_entries.push_back({ left.weight + right.weight,
                                  left.passes && right.passes,
                                  { first.word_of(left), last.word_of(right) } });
        }
    }
    if (listed.blocks.size() > 1) {
        std::stable_sort(d_entries.begin(), d_entries.end(), is_lighter);
        d_entries.resize(std::min(d_entries.size(), size));
    }
    const auto is_impossible = [&](const entry& each) {
        return !d_mapper.keeps_known_bits(each.words);
    };
    d_entries.erase(std::remove_if(d_entries.begin(), d_entries.end(), is_impossible),
                    d_entries.end());
}

bool frame_list::passes(const entry& listed)
{
    return listed.passes_own_crc && d_mapper.passes_outer_crc(listed.words);
}

void frame_list::write(frame_job& listed, const list_output& out)
{
    merge(listed);
    // The cores see nothing of copies that disagree, of a wrong copy of a known bit, or
    // of padding. Those cost every word the same.
    float shared = 0;
    if (!d_entries.empty() && listed.unmapped) {
        const std::uint64_t* const sent = d_mapper.sent_word(d_entries[0].words);
        shared = std::max(listed.as_sent().weight_of_codeword(sent) - d_entries[0].weight,
                          0.0F);
    }
    const std::size_t n = d_code.sent.sent_length();
    const std::size_t k = d_code.payload.size();
    for (std::size_t index = 0; index < *d_options.list_size; ++index) {
        const list_output to = from_entry(out, index, n, k);
        const bool is_filled = index < d_entries.size();
        if (is_filled) {
            d_mapper.write(d_entries[index].words, to.bits, to.codewords);
        } else {
            std::fill_n(to.bits, to.bits != nullptr ? k : 0, 0);
            std::fill_n(to.codewords, to.codewords != nullptr ? n : 0, 0);
        }
        if (to.metrics != nullptr) {
            *to.metrics = is_filled ? d_entries[index].weight + shared : no_bound;
        }
        if (to.ok != nullptr) {
            *to.ok = is_filled && passes(d_entries[index]) ? 1 : 0;
        }
    }
}

void frame_list::select(frame_job& listed, wanted parts)
{
    merge(listed);
    const double first_weight = listed.best_weight();
    double first_confidence = 1;
    for (const search_job& job : listed.blocks) {
        first_confidence *= job.best.confidence;
    }
    const auto chosen =
        listed.blocks[0].best.passes
            ? d_entries.end()
            : std::find_if(d_entries.begin(), d_entries.end(), [&](const entry& each) {
                  return passes(each);
              });
    for (std::size_t index = 0; chosen != d_entries.end() && index < listed.blocks.size();
         ++index) {
        search_job& job = listed.blocks[index];
        std::copy_n(chosen->words[index], job.best.word.size(), job.best.word.begin());
        job.best.weight = job.frame.weight_of_codeword(job.best.word.data());
        job.best.passes = true;
    }
    if (std::isnan(first_confidence)) {
        return;
    }
    // A confidence is a word's share of all the cores' words, which gives their mass.
    // Those that are not listed pass the outer CRC as often as random bits do.
    const double weight = listed.best_weight();
    double unlisted = mass_of(first_weight - weight) /
                      std::max(first_confidence, mass_of(largest_cost));
    for (const entry& each : d_entries) {
        unlisted -= each.passes_own_crc ? mass_of(each.weight - weight) : 0;
    }
    const auto check_bits = static_cast<double>(d_code.outer_values.size());
    weigh(listed, check_bits * nats_per_bit - std::log(std::max(unlisted, 0.0)), parts);
}

void frame_list::weigh(frame_job& listed, double unlisted_cost, wanted parts)
{
    const block_words winner = listed.best_words();
    const std::size_t size = listed.blocks[0].best.word.size();
    const auto is_no_rival = [&](const entry& each) {
        return !passes(each) || std::equal(winner.begin(),
                                           winner.end(),
                                           each.words.begin(),
                                           [=](const auto* a, const auto* b) {
                                               return std::equal(a, a + size, b);
                                           });
    };
    d_entries.erase(std::remove_if(d_entries.begin(), d_entries.end(), is_no_rival),
                    d_entries.end());

    for (std::size_t index = 0; index < winner.size(); ++index) {
        search_job& job = listed.blocks[index];
        d_posteriors.start(unlisted_cost, parts.soft_bits);
        if (job.best.passes) {
            d_posteriors.add(winner[index], 0);
        }
        for (const entry& rival : d_entries) {
            d_posteriors.add(
                rival.words[index],
                std::max(rival.weight - listed.best_weight(), -largest_cost));
        }
        d_posteriors.finish(job);
        // The blocks' confidences are multiplied, and this is already the whole frame's.
        job.best.confidence = index == 0 ? job.best.confidence : 1;
    }
}

} // namespace gr::gcd
