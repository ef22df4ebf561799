// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/simulation.h>

#include "core/catalog/make_plan.h"
#include "core/diagnostics/make_decoder.h"
#include "core/kernels/packed_bits.h"
#include "core/simulation/channel.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"
#include "core/threads/team.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::gcd {
namespace {

//! One thread's decoders, and the chunk that it is working on.
class worker
{
public:
    worker(const code::sptr& code,
           const std::vector<decoder_options>& decoders,
           const std::function<bool()>& stop,
           bool warns)
        : d_code(code), d_n(code->n()), d_k(code->k())
    {
        for (decoder_options options : decoders) {
            options.positive_means = 1;
            // All get the same input, so only the first looks for faults in it.
            d_decoders.push_back(
                warns ? make_watched_decoder(code, options, { d_decoders.empty() })
                      : make_unwatched_decoder(code, options));
            d_decoders.back()->set_stop_check(stop);
        }
    }

    void run(const channel& medium,
             double noise_level,
             std::uint64_t seed,
             std::size_t frames,
             error_counts* counts)
    {
        d_payload.resize(frames * d_k);
        d_decoded.resize(frames * d_k);
        d_sent.resize(frames * d_n);
        d_llrs.resize(frames * d_n);
        d_status.resize(frames);
        d_random_bits.resize(words_for(d_k));

        std::mt19937_64 source(seed);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            std::generate(d_random_bits.begin(), d_random_bits.end(), std::ref(source));
            unpack_bits(&d_payload[frame * d_k], d_random_bits.data(), d_k);
            d_code->encode(&d_payload[frame * d_k], 1, &d_sent[frame * d_n]);
            medium.transmit(
                noise_level, &d_sent[frame * d_n], source, &d_llrs[frame * d_n]);
        }
        for (const decoder::sptr& each : d_decoders) {
            *counts++ = count_errors(*each);
        }
    }

private:
    error_counts count_errors(decoder& tested)
    {
        error_counts counts;
        counts.frames = d_status.size();
        const auto start = std::chrono::steady_clock::now();
        tested.decode_items({ d_llrs.data(), input_format::float32, 0, d_sent.data() },
                            counts.frames,
                            { d_decoded.data(), nullptr, d_status.data() });
        counts.seconds =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
                .count();

        for (std::size_t frame = 0; frame < counts.frames; ++frame) {
            const frame_status& status = d_status[frame];
            counts.queries += status.queries;
            counts.inexact_frames += status.exact ? 0 : 1;
            counts.exhausted_frames += status.ran_out ? 1 : 0;
            counts.predicted_errors +=
                std::isnan(status.confidence) ? 0 : 1 - status.confidence;
            const std::uint8_t* const payload = &d_payload[frame * d_k];
            const std::uint8_t* const decoded = &d_decoded[frame * d_k];
            if (!std::equal(payload, payload + d_k, decoded)) {
                ++counts.frame_errors;
                counts.bit_errors += std::inner_product(
                    payload, payload + d_k, decoded, 0U, std::plus<>(), std::bit_xor<>());
                counts.undetected_errors += status.ok ? 1 : 0;
                counts.list_errors += list_holds_payload(tested, frame) ? 0 : 1;
            }
        }
        return counts;
    }

    bool list_holds_payload(decoder& tested, std::size_t frame)
    {
        const std::size_t size = *tested.options().list_size;
        if (size == 1 || tested.options().algorithm == algorithm::genie) {
            return false;
        }
        d_list.resize(size * d_k);
        d_metrics.resize(size);
        tested.decode_list(
            &d_llrs[frame * d_n], 1, { d_list.data(), nullptr, d_metrics.data() });
        for (std::size_t entry = 0; entry < size && !std::isinf(d_metrics[entry]);
             ++entry) {
            if (std::memcmp(&d_list[entry * d_k], &d_payload[frame * d_k], d_k) == 0) {
                return true;
            }
        }
        return false;
    }

    code::sptr d_code;
    std::size_t d_n;
    std::size_t d_k;
    std::vector<decoder::sptr> d_decoders;
    std::vector<std::uint64_t> d_random_bits;
    std::vector<std::uint8_t> d_payload;
    std::vector<std::uint8_t> d_sent;
    std::vector<float> d_llrs;
    std::vector<std::uint8_t> d_decoded;
    std::vector<frame_status> d_status;
    std::vector<std::uint8_t> d_list;
    std::vector<float> d_metrics;
};

class simulator_impl : public simulator
{
public:
    simulator_impl(const code::sptr& code,
                   const std::vector<decoder_options>& decoders,
                   const channel_model& model,
                   std::uint64_t seed,
                   std::size_t threads)
        : d_channel(model, *code),
          d_seed(seed),
          d_decoder_count(decoders.size()),
          d_frames_per_chunk(std::clamp<std::size_t>(65536 / code->n(), 4, 64))
    {
        for (std::size_t member = 0; member < threads; ++member) {
            d_workers.emplace_back(
                code, decoders, d_team.stop_check(member), member == 0);
        }
    }

    std::size_t frames_per_chunk() const override { return d_frames_per_chunk; }

    std::vector<error_counts> run(double noise_level,
                                  std::uint64_t first,
                                  std::size_t count,
                                  std::uint64_t frame_limit,
                                  const std::function<void()>& watch) override
    {
        d_channel.check(noise_level);
        // As a float, so that the last digits of a logarithm cannot change the noise.
        const auto level = static_cast<float>(noise_level);
        std::uint32_t level_bits = 0;
        std::memcpy(&level_bits, &level, sizeof level_bits);

        std::vector<error_counts> counts(count * d_decoder_count);
        const auto work =
            [&](std::size_t member, std::size_t index, std::size_t /*one*/) {
                const std::uint64_t chunk = first + index;
                const std::uint64_t before =
                    std::min(chunk * d_frames_per_chunk, frame_limit);
                d_workers[member].run(
                    d_channel,
                    level,
                    hashed(hashed(hashed(d_seed) ^ level_bits) ^ chunk),
                    std::min<std::uint64_t>(d_frames_per_chunk, frame_limit - before),
                    &counts[index * d_decoder_count]);
            };
        d_team.in_slices(d_workers.size(), count, 1, work, watch);
        return counts;
    }

private:
    channel d_channel;
    std::uint64_t d_seed;
    std::size_t d_decoder_count;
    std::size_t d_frames_per_chunk;
    team d_team;
    std::vector<worker> d_workers;
};

} // namespace

simulator::sptr simulator::make(const code::sptr& code,
                                const std::vector<decoder_options>& decoders,
                                const channel_model& channel,
                                std::uint64_t seed,
                                std::size_t threads)
{
    if (!code || decoders.empty()) {
        refuse("a simulation needs a code and at least one decoder");
    }

    return std::make_shared<simulator_impl>(
        code, decoders, channel, seed, checked_threads(threads));
}

} // namespace gr::gcd
