// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/dsp/spectrum.h"

#include <algorithm>
#include <cfloat>
#include <functional>
#include <map>
#include <mutex>

namespace gr::gcd::radio {
namespace {

//! GNU Radio's blocks plan on other threads. FFTW's lock cannot be installed while one of
//! them is planning, so that is done as the library loads.
[[maybe_unused]] const bool is_fftw_ready = []() noexcept {
    fftwf_make_planner_thread_safe();
    return fftwf_init_threads() != 0;
}();

fftwf_complex* as_fftw(sample* values)
{
    return reinterpret_cast<fftwf_complex*>(values);
}

//! Each size is planned once, since receivers make new spectra for each burst.
fftwf_plan shared_plan(std::size_t size, sample* in, sample* out)
{
    // Never destroyed, since a flowgraph may still run while the program exits.
    static auto& plans = *new std::map<std::size_t, fftwf_plan>;
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    fftwf_plan& plan = plans[size];
    if (plan == nullptr) {
        fftwf_plan_with_nthreads(1); // GNU Radio's FFT leaves its own number set
        // A plan that is measured would depend on timing, and so would the rounding.
        plan = fftwf_plan_dft_1d(static_cast<int>(size),
                                 as_fftw(in),
                                 as_fftw(out),
                                 FFTW_FORWARD,
                                 FFTW_ESTIMATE);
    }
    return plan;
}

} // namespace

spectrum::spectrum(std::size_t size)
    : d_weighted(size),
      d_bins(size),
      d_plan(shared_plan(size, d_weighted.data(), d_bins.data())),
      d_powers(size)
{
}

const std::vector<float>&
spectrum::of(const sample* in, const float* weights, std::size_t count)
{
    const auto padding =
        std::transform(in, in + count, weights, d_weighted.begin(), std::multiplies<>());
    std::fill(padding, d_weighted.end(), 0);
    fftwf_execute_dft(d_plan, as_fftw(d_weighted.data()), as_fftw(d_bins.data()));
    std::transform(d_bins.begin(), d_bins.end(), d_powers.begin(), power_of);
    return d_powers;
}

double spectrum::frequency_at(std::size_t bin) const
{
    const std::size_t size = d_powers.size();
    const auto level = [&](std::size_t at) {
        return std::log(d_powers[at % size] + FLT_MIN);
    };
    const double frequency =
        (static_cast<double>(bin) +
         peak_offset(level(bin + size - 1), level(bin), level(bin + 1))) /
        static_cast<double>(size);
    return frequency - std::round(frequency);
}

mean_spectrum::mean_spectrum(std::size_t size) : d_window(size), d_spectrum(size)
{
    // The weights sum to 1, so that no power overflows.
    const auto length = static_cast<double>(size);
    for (std::size_t at = 0; at < size; ++at) {
        d_window[at] = static_cast<float>(
            (1 - std::cos(two_pi * (static_cast<double>(at) + 0.5) / length)) / length);
    }
}

std::vector<float> mean_spectrum::of(const sample* in, std::size_t count, std::size_t hop)
{
    std::vector<float> mean(size());
    for (std::size_t part = 0; part < count; ++part) {
        const std::vector<float>& powers =
            d_spectrum.of(in + part * hop, d_window.data(), size());
        for (std::size_t bin = 0; bin < mean.size(); ++bin) {
            mean[bin] += powers[bin] / static_cast<float>(count);
        }
    }
    std::rotate(mean.data(), &mean[size() / 2], mean.data() + size());
    return mean;
}

} // namespace gr::gcd::radio
