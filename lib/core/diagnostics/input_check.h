// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::gcd {

/*!
 * \brief Notices input that a decoder would misread in silence.
 *
 * It samples ever fewer frames, so that good input pays next to nothing. Where the values
 * alone do not tell, a trial decoder compares the input with a corrected form of it, and
 * the log odds add up until chance is ruled out.
 */
class input_check
{
public:
    input_check(code::sptr code, const decoder_options& options);

    //! The cause and the remedy, if these frames show a fault. \p status may be null.
    std::optional<std::string>
    look_at(const input_items& in, std::size_t frames, const frame_status* status);

private:
    //! What the trial decoder makes of a frame, as given or corrected.
    struct trial_result {
        frame_status status;
        std::vector<std::uint8_t> codeword;
        std::vector<std::uint8_t> signs;
        std::size_t errors = 0;

        bool is_constant() const;
        bool is_regular() const;
    };

    std::optional<std::string> check_values(input_items in, std::size_t frames);
    bool is_zeros_and_ones(const std::vector<float>& sample, const float* frame);
    bool decodes_better_centred(const float* soft, std::size_t frames, float threshold);
    bool has_opposite_sign(input_items in, std::size_t frames);
    //! In bits; negative if the frame speaks for the sign that it has.
    double log_odds_of_opposite_sign(const float* frame);
    double log_odds_of_codeword(const trial_result& found) const;
    bool is_blind_to_sign();
    decoder& trial();
    //! Valid until the next call.
    const float* soft_of(const input_items& in, std::size_t frames);

    //! Decodes (frame - offset) * sign.
    trial_result read(const float* frame, float offset, float sign);

    code::sptr d_code;
    std::size_t d_n;
    decoder_options d_options;
    decoder::sptr d_trial;
    double d_min_evidence = 0; //!< of a trial's result that counts as a frame
    std::vector<float> d_converted;

    std::size_t d_samples = 0;
    std::size_t d_values_since_sample = 0;
    bool d_saw_other_values = false;
    std::size_t d_zeros = 0; //!< in the latest run of nothing but 0 and 1
    std::size_t d_ones = 0;
    double d_centring_log_odds = 0;

    std::optional<bool> d_is_blind_to_sign;
    std::size_t d_frames_to_skip = 0;
    std::size_t d_next_skip = 0;
    double d_sign_log_odds = 0;
};

} // namespace gr::gcd
