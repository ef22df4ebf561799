// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/demodulation/fsk_front_end.h"
#include "radio/demodulation/sample_store.h"
#include "radio/demodulation/strong_bands.h"

#include <array>

namespace gr::gcd::radio {

struct discriminated_symbol : fsk_symbol {
    float es_n0 = 0;        //!< as the envelope shows it
    bool is_wanted = false; //!< it comes from two tones, not both beyond max_offset
    bool is_steady = false; //!< its envelope was, unlike in a click or beside a burst
    bool may_be_a_click = false; //!< one may have changed its sign
};

/*!
 * \brief Takes each stretch that holds a strong signal through a filter of that signal's
 * band, a discriminator and an fsk_front_end. It gives no symbols between stretches.
 */
class burst_discriminator
    : public stream_processor<sample, std::vector<discriminated_symbol>>
{
public:
    using symbols = std::vector<discriminated_symbol>;

    //! In Hz: the band of the widest signal that it takes.
    static double widest_band(const fsk_format& format);

    explicit burst_discriminator(const fsk_format& format);

    void feed(const sample* in, std::size_t count, symbols& out) override;
    void finish(symbols& out) override;

    //! In samples: all symbols before this time have been given.
    double settled() const { return d_settled; }

private:
    struct audio_value {
        float frequency; //!< in cycles per symbol
        bool is_steady;
        float es_n0; //!< of its segment
    };

    struct stretch {
        stretch(const fsk_format& audio, stream_position first_value, double middle);

        fsk_front_end front_end;
        stream_position first;             //!< of its audio values
        double center;                     //!< is taken out of the front end's audio
        std::array<double, 2> tones;       //!< the latest frequencies of 0 and of 1
        std::array<std::size_t, 2> ages{}; //!< in symbols, since each was last seen
    };

    void step(symbols& out);
    void discriminate(stream_position first, const strong_bands::band& band);
    void end_stretch(symbols& out);
    void output(const fsk_symbols& found, symbols& out);
    //! The mean frequency within \p half_width symbols of a place in the audio, and
    //! whether all of that is steady.
    audio_value around(double middle, double half_width) const;
    samples raw(stream_position first, std::size_t count) const;

    const fsk_format d_format;
    const double d_samples_per_symbol;
    const stream_position d_decimation;     //!< samples for each audio value
    const stream_position d_segment_values; //!< audio values in a segment
    strong_bands d_bands;
    sample_store d_store; //!< its unit of time is a sample
    stream_window<audio_value> d_audio;
    std::optional<stretch> d_stretch;
    double d_settled = 0;
};

} // namespace gr::gcd::radio
