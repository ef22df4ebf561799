// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace gr::gcd {

//! Returns a number of \p threads that a user asked for, unless it is past the limits.
template <typename Count>
std::size_t checked_threads(Count threads)
{
    if (threads < 1 || threads > static_cast<Count>(limits::threads)) {
        refuse("threads is {} but must be from 1 to {}", threads, limits::threads);
    }
    return static_cast<std::size_t>(threads);
}

/*!
 * \brief Threads that share one job at a time, and give it up together.
 *
 * The calling thread is member 0. Only it runs the watch, which may throw to end the job.
 * The others stay alive between jobs, which keeps each on its own core.
 */
class team
{
public:
    using clock = std::chrono::steady_clock;

    team() = default;
    team(const team&) = delete;
    team& operator=(const team&) = delete;

    ~team()
    {
        forget_inherited_crew();
        if (!d_crew) {
            return;
        }
        {
            const std::lock_guard lock(d_crew->mutex);
            d_crew->disbanded = true;
        }
        d_crew->wake.notify_all();
        for (std::thread& member : d_crew->threads) {
            member.join();
        }
    }

    /*!
     * Calls work(member, first, count) on up to \p size members, for each \p slice of
     * \p items in order. None is begun after the \p deadline but the first, which member
     * 0 takes. Returns how many items are done, with no gaps, or rethrows what any member
     * threw.
     */
    template <typename Work>
    std::size_t in_slices(std::size_t size,
                          std::size_t items,
                          std::size_t slice,
                          const Work& work,
                          std::function<void()> watch,
                          clock::time_point deadline = clock::time_point::max())
    {
        std::atomic<std::size_t> next{ slice };
        const auto claim = [&] {
            return next < items && clock::now() < deadline ? next.fetch_add(slice)
                                                           : items;
        };
        const auto take_slices = [&](std::size_t member) {
            for (std::size_t first = member == 0 ? 0 : claim(); first < items;
                 first = claim()) {
                check(member);
                work(member, first, std::min(slice, items - first));
            }
        };
        d_watch = std::move(watch);
        run(items > slice ? size : 1, std::cref(take_slices));
        return std::min<std::size_t>(next, items);
    }

    //! For the \p member's decoder::set_stop_check(). It throws once the job is to end.
    std::function<bool()> stop_check(std::size_t member) const
    {
        return [this, member] {
            check(member);
            return false;
        };
    }

private:
    using job = std::function<void(std::size_t member)>;

    //! A member that wakes after member 0 has finished does not join in.
    void run(std::size_t size, const job& work)
    {
        if (size <= 1) {
            return work(0);
        }
        forget_inherited_crew();
        if (!d_crew) {
            d_crew = std::make_unique<crew>();
        }
        std::unique_lock lock(d_crew->mutex);
        while (d_crew->threads.size() + 1 < size) {
            d_crew->threads.emplace_back(
                &team::serve, this, d_crew->threads.size() + 1, d_crew->jobs);
        }
        d_crew->work = &work;
        d_crew->size = size;
        d_crew->error = nullptr;
        d_abandoned = false;
        ++d_crew->jobs;
        d_crew->wake.notify_all();

        attempt(lock, [&] { work(0); });
        d_crew->size = 0;
        while (!d_crew->idle.wait_for(
            lock, std::chrono::milliseconds(20), [&] { return d_crew->busy == 0; })) {
            attempt(lock, d_watch);
        }
        d_abandoned = false;
        if (d_crew->error) {
            std::rethrow_exception(std::exchange(d_crew->error, nullptr));
        }
    }

    void check(std::size_t member) const
    {
        if (d_abandoned) {
            throw abandoned();
        }
        if (member == 0) {
            d_watch();
        }
    }

    struct abandoned {
    };

    //! The threads, and what they share with member 0.
    struct crew {
        const pid_t process = getpid();
        std::vector<std::thread> threads;

        std::mutex mutex; //!< guards all below
        std::condition_variable wake;
        std::condition_variable idle;
        const job* work = nullptr;
        std::size_t size = 0;
        std::size_t jobs = 0;
        std::size_t busy = 0;
        std::exception_ptr error;
        bool disbanded = false;
    };

    /*!
     * A forked process has none of its parent's threads. Waking or joining them would
     * hang, and so would destroying what they wait on, so the crew is leaked.
     */
    void forget_inherited_crew()
    {
        if (d_crew && d_crew->process != getpid()) {
            [[maybe_unused]] const crew* const leaked = d_crew.release();
        }
    }

    //! Runs \p action without the lock, and keeps the job's first exception.
    void attempt(std::unique_lock<std::mutex>& lock, const std::function<void()>& action)
    {
        std::exception_ptr error;
        lock.unlock();
        try {
            action();
        } catch (...) {
            error = std::current_exception();
        }
        lock.lock();
        if (error && !d_crew->error) {
            d_crew->error = error;
            d_abandoned = true;
        }
    }

    void serve(std::size_t member, std::size_t jobs_seen)
    {
        std::unique_lock lock(d_crew->mutex);
        for (;;) {
            d_crew->wake.wait(
                lock, [&] { return d_crew->disbanded || d_crew->jobs != jobs_seen; });
            if (d_crew->disbanded) {
                return;
            }
            jobs_seen = d_crew->jobs;
            if (member < d_crew->size) {
                ++d_crew->busy;
                attempt(lock, [work = d_crew->work, member] { (*work)(member); });
                --d_crew->busy;
                d_crew->idle.notify_one();
            }
        }
    }

    std::function<void()> d_watch;
    std::atomic<bool> d_abandoned{ false };
    std::unique_ptr<crew> d_crew; //!< once a job has needed threads
};

} // namespace gr::gcd
