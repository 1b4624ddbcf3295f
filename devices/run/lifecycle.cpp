#include "devices/run/lifecycle.hpp"

#include <algorithm>
#include <array>

namespace shortwave {
namespace {

using S = Lifecycle::State;
using E = Lifecycle::Event;
using A = Lifecycle::Action;
using V = Lifecycle::Verdict;

enum class If { Always, Patient, NeverRan, MayBeKeyed, KeepsLink };

constexpr Duration startingPatience = 1500ms;
constexpr Duration soon = 100ms;
// Asking a radio whether it is free can itself disturb the host that has it.
constexpr Duration later = 1500ms;
constexpr Duration longestUnkeying = 3s;

struct Transition {
    S from;
    E event;
    If condition;
    S to;
    A action = A::None;
    V verdict = V::None;
    Duration dueIn{};
};

// The first row that fits is taken. Abandon sends a radio that may be keyed its unkey, so every failed attempt does.
// clang-format off
constexpr auto transitions = std::to_array<Transition>({
    {S::Idle,              E::Needed,           If::Always,     S::Starting,          A::Start},
    {S::Idle,              E::Unneeded,         If::Always,     S::Idle,              A::None,      V::Resting},
    {S::Idle,              E::Silent,           If::Always,     S::Down,              A::Abandon,   V::Lost,    soon},
    {S::Idle,              E::Refused,          If::Always,     S::Down,              A::Abandon,   V::Lost,    later},
    {S::Idle,              E::Close,            If::Always,     S::Closed,            A::Leave},

    {S::Starting,          E::Done,             If::Always,     S::Running,           A::None,      V::Running},
    {S::Starting,          E::Silent,           If::Patient,    S::Retrying,          A::Abandon,   V::None,    soon},
    {S::Starting,          E::Silent,           If::NeverRan,   S::Down,              A::Abandon,   V::Failed,  later},
    {S::Starting,          E::Silent,           If::Always,     S::Away,              A::Abandon,   V::Lost,    soon},
    {S::Starting,          E::Corrected,        If::Always,     S::Retrying,          A::Abandon,   V::None,    soon},
    {S::Starting,          E::Refused,          If::Always,     S::Down,              A::Abandon,   V::Failed,  later},
    {S::Retrying,          E::Due,              If::Always,     S::Starting,          A::Start},
    {S::Retrying,          E::Unneeded,         If::Always,     S::Down,              A::None,      V::Resting, soon},
    {S::Retrying,          E::Close,            If::Always,     S::Closed,            A::Leave},

    {S::Running,           E::Needed,           If::Always,     S::Changing,          A::Update},
    {S::Running,           E::NeededWithRelays, If::Always,     S::UnkeyingToChange,  A::Unkey,     V::None,    longestUnkeying},
    {S::Running,           E::RestartAsked,     If::Always,     S::UnkeyingToRestart, A::Unkey,     V::None,    longestUnkeying},
    {S::Running,           E::Unneeded,         If::Always,     S::UnkeyingToStop,    A::Unkey,     V::None,    longestUnkeying},
    {S::Running,           E::Close,            If::Always,     S::UnkeyingToStop,    A::Unkey,     V::None,    longestUnkeying},
    {S::Running,           E::Silent,           If::Always,     S::Away,              A::Abandon,   V::Lost,    soon},
    {S::Running,           E::Corrected,        If::Always,     S::Retrying,          A::Abandon,   V::None,    soon},
    {S::Running,           E::Refused,          If::Always,     S::Down,              A::Abandon,   V::Failed,  later},

    {S::Changing,          E::Done,             If::Always,     S::Running,           A::None,      V::Running},
    {S::Changing,          E::RestartAsked,     If::Always,     S::UnkeyingToRestart, A::Unkey,     V::None,    longestUnkeying},
    {S::Changing,          E::Corrected,        If::Always,     S::Changing,          A::Update},
    {S::Changing,          E::Silent,           If::Always,     S::Away,              A::Abandon,   V::Lost,    soon},
    {S::Changing,          E::Refused,          If::Always,     S::Down,              A::Abandon,   V::Failed,  later},

    {S::UnkeyingToChange,  E::Unkeyed,          If::Always,     S::Changing,          A::Update},
    {S::UnkeyingToChange,  E::Silent,           If::Always,     S::Away,              A::Abandon,   V::Lost,    soon},
    {S::UnkeyingToRestart, E::Unkeyed,          If::Always,     S::Starting,          A::Restart},
    {S::UnkeyingToRestart, E::Silent,           If::Always,     S::Away,              A::Abandon,   V::Lost,    soon},
    {S::UnkeyingToStop,    E::Unkeyed,          If::Always,     S::Stopping,          A::Stop},
    {S::UnkeyingToStop,    E::Silent,           If::Always,     S::Down,              A::Abandon,   V::Lost,    soon},
    {S::Stopping,          E::Done,             If::Always,     S::Idle,              A::None,      V::Resting},
    {S::Stopping,          E::Silent,           If::Always,     S::Down,              A::Abandon,   V::Lost,    soon},

    {S::Away,              E::Due,              If::Always,     S::Recovering,        A::Recover},
    {S::Away,              E::Needed,           If::Always,     S::Away,              A::None,      V::Resting},
    {S::Away,              E::Unneeded,         If::Always,     S::Down,              A::None,      V::Resting, soon},
    {S::Away,              E::Close,            If::Always,     S::Closed,            A::Leave},
    {S::Recovering,        E::Done,             If::Always,     S::Running,           A::None,      V::Running},
    {S::Recovering,        E::Refused,          If::Always,     S::Away,              A::Abandon,   V::Waiting, later},
    {S::Recovering,        E::Silent,           If::Always,     S::Away,              A::Abandon,   V::None,    soon},

    {S::Down,              E::Needed,           If::Always,     S::Starting,          A::Start},
    {S::Down,              E::Unneeded,         If::Always,     S::Down,              A::None,      V::Resting},
    {S::Down,              E::Due,              If::MayBeKeyed, S::Reconnecting,      A::Reconnect},
    {S::Down,              E::Due,              If::KeepsLink,  S::Reconnecting,      A::Reconnect},
    {S::Down,              E::Close,            If::Always,     S::Closed,            A::Leave},
    {S::Reconnecting,      E::Done,             If::Always,     S::Idle},
    {S::Reconnecting,      E::Silent,           If::MayBeKeyed, S::Down,              A::Abandon,   V::None,    soon},
    {S::Reconnecting,      E::Silent,           If::Always,     S::Down,              A::Abandon,   V::None,    later},
});
// clang-format on

// Where a state has no row for an event, it counts as this one.
std::optional<E> broader(E event, bool unkeying) {
    if (event == E::NeededWithRelays) return E::Needed;
    const bool failure = event == E::Refused || event == E::Corrected || (event == E::Due && unkeying);
    return failure ? std::optional(E::Silent) : std::nullopt;
}

}  // namespace

Lifecycle::Step Lifecycle::handle(Event event, const Facts& facts) {
    // In the order of the conditions.
    const std::array holds{true, facts.now - askedAt_ < startingPatience, !hasRun_, facts.mayBeKeyed, facts.keepsLink};
    if (event == E::Due) due_.reset();
    const auto row = std::ranges::find_if(transitions, [&](const Transition& candidate) {
        return candidate.from == state_ && candidate.event == event &&
               holds.at(static_cast<std::size_t>(candidate.condition));
    });
    if (row == transitions.end()) {
        const auto other = broader(event, unkeying());
        return other ? handle(*other, facts) : Step{};
    }
    if (row->to == S::Starting && state_ != S::Retrying) askedAt_ = facts.now;
    if (row->to != state_) due_ = row->dueIn != Duration::zero() ? std::optional(facts.now + row->dueIn) : std::nullopt;
    state_ = row->to;
    hasRun_ = hasRun_ || state_ == S::Running;
    return {row->action, row->verdict};
}

}  // namespace shortwave
