// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/sync/decoded_run.h"

#include "core/support/numbers.h"
#include "core/sync/pulses.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::gcd::sync {
namespace {

//! Net wins needed, as a share of the frames. A cyclic code that is read one bit off
//! loses about two frames in five.
constexpr double least_share_of_wins = 0.2;
//! In bits. A smaller lead is rounding.
constexpr float tie = 0.01F;
//! In bits. Noise seldom makes the right alignment lose a frame by so much.
constexpr float clear_loss = 3;
//! This many losses are ignored, since one decoding error touches two of
//! a rival's frames.
constexpr double ignored_losses = 2;
//! The wins must exceed what chance gives by this many standard deviations.
constexpr double deviations_of_chance = 3;

//! Whether some number of the latest \p leads, each times \p sign, decide the matter.
bool is_decisive(const std::vector<float>& leads, float sign)
{
    // An unmodulated carrier is near a codeword at every offset. It wins and loses by
    // turns, so the more losses there are, the more wins it takes.
    const auto losses =
        static_cast<double>(std::count_if(leads.begin(), leads.end(), [=](float each) {
            return sign * each < -clear_loss;
        }));
    const double wins_needed =
        decoded_run::least_wins +
        deviations_of_chance * std::sqrt(2 * std::max(losses - ignored_losses, 0.));
    float lead = 0;
    int net_wins = 0;
    int frames = 0;
    for (auto each = leads.rbegin(); each != leads.rend(); ++each) {
        lead += sign * *each;
        net_wins += (sign * *each > tie ? 1 : 0) - (sign * *each < -tie ? 1 : 0);
        ++frames;
        if (lead >= least_lead && net_wins >= wins_needed &&
            net_wins >= least_share_of_wins * frames) {
            return true;
        }
    }
    return false;
}

} // namespace

decoded_run::decoded_run(frame_reader& reader,
                         const soft_stream& stream,
                         const alignment& first,
                         std::size_t count)
    : d_reader(reader), d_stream(stream)
{
    const position length =
        static_cast<position>(count) * reader.layout().codeword_length();
    std::vector<std::uint8_t> codewords(length);
    d_frames = reader.read(
        stream, first, count, frame_reader::effort::thorough, codewords.data());
    d_noiseless = soft_stream(first.start, first.start + length);
    d_noiseless.write(first.start, length, first.turn, codewords.data());
}

alignment_search::standing decoded_run::against(alignment rival) const
{
    const std::vector<float> leads = leads_over(rival);
    const bool wins = is_decisive(leads, 1);
    if (wins == is_decisive(leads, -1)) {
        return alignment_search::standing::undecided;
    }
    return wins ? alignment_search::standing::leads : alignment_search::standing::beaten;
}

std::vector<float> decoded_run::leads_over(alignment rival) const
{
    const position n = d_reader.layout().codeword_length();
    const position shift = d_reader.layout().offset_of(rival.start, d_noiseless.first());
    rival.start = d_noiseless.first() + shift;
    const std::size_t count = d_frames.size() - (shift == 0 ? 0 : 1);
    const decoded_frames theirs =
        d_reader.read(d_stream, rival, count, frame_reader::effort::thorough);
    const decoded_frames without_noise =
        d_reader.read(d_noiseless, rival, count, frame_reader::effort::quick);

    const auto cost_of = [&](double metric, bool ok) {
        return metric / nats_per_bit +
               static_cast<double>(ok ? 0 : d_reader.code().crc_length());
    };
    std::vector<float> leads;
    std::vector<float> received(n);
    std::vector<float> sent(n);
    for (std::size_t at = 0; at < count; ++at) {
        const decoded_frame& their = theirs[at];
        d_stream.read(their.place.start, n, rival.turn, received.data());
        limit_pulses(received.data(), n);
        d_noiseless.read(their.place.start, n, rival.turn, sent.data());
        double our_metric = 0;
        for (position bit = 0; bit < n; ++bit) {
            our_metric += std::max(-received[bit] * sent[bit], 0.F);
        }
        our_metric *= d_reader.working_llr() / std::max(their.frame.mean, FLT_MIN);
        const bool is_ours_ok = d_frames[at].ok && d_frames[shift == 0 ? at : at + 1].ok;
        const auto lead = static_cast<float>(cost_of(their.frame.metric, their.ok) -
                                             cost_of(our_metric, is_ours_ok));
        const bool fits_both =
            without_noise[at].ok && without_noise[at].frame.errors == 0;
        leads.push_back(fits_both ? std::min(lead, 0.F) : lead);
    }
    return leads;
}

} // namespace gr::gcd::sync
