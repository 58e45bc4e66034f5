#pragma once

#include <menagerie/yazoo.h>

#include <chrono>
#include <forward_list>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

/// Yazoo for C++20 programs. The comments of menagerie/yazoo.h apply here too, but failures are thrown.
namespace menagerie::yazoo {
inline namespace v1 {

/// A failure or a warning. A host function can throw one to give the script an error with that number.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message, std::int64_t errorCode = 0) : runtime_error(message), code(errorCode) {}
    explicit Error(const YazooError& error)
        : runtime_error(error.message),
          status(error.status),
          code(error.code),
          file(error.file),
          line(error.line),
          column(error.column),
          report(error.report) {}

    YazooStatus status = YAZOO_ERROR;
    std::int64_t code = 0;
    std::string file;
    std::size_t line = 0;
    std::size_t column = 0;
    std::string report;
};

struct Options {
    std::uint64_t maxSteps = 0;
    std::chrono::duration<double> maxTime{0};
    std::size_t maxMemory = 0;
    std::uint64_t seed = 0;
    bool sandbox = false;
    bool interpretOnly = false;
    /// If one of these two throws, the script gets error 45.
    std::function<void(std::string_view)> write{};
    std::function<std::optional<std::string>()> readLine{};
    std::function<void(const Error&)> warn{};
    std::size_t maxDepth = 0;
    std::size_t maxInput = 0;
};

namespace detail {

constexpr std::int64_t kTypeMismatch = 16;
constexpr std::int64_t kOutOfRange = 17;
constexpr std::int64_t kWrongCount = 37;

template <typename Element>
constexpr YazooType typeOf() {
    using Plain = std::remove_const_t<Element>;
    if constexpr (std::is_same_v<Plain, float> || std::is_same_v<Plain, double>) {
        return sizeof(Plain) == 4 ? YAZOO_SINGLE : YAZOO_DOUBLE;
    } else {
        static_assert(std::is_integral_v<Plain> && !std::is_same_v<Plain, bool> && sizeof(Plain) != 4,
                      "Yazoo's arrays hold float, double, and integers of 1, 2 or 8 bytes");
        const int size = sizeof(Plain) == 1 ? YAZOO_UBYTE : sizeof(Plain) == 2 ? YAZOO_USHORT : YAZOO_ULONG;
        return static_cast<YazooType>(size + (std::is_signed_v<Plain> ? 1 : 0));
    }
}

template <typename T>
YazooValue toValue(const T& from) {
    if constexpr (std::is_same_v<T, YazooValue>) {
        return from;
    } else if constexpr (std::is_floating_point_v<T>) {
        return yazooReal(static_cast<double>(from));
    } else if constexpr (std::is_integral_v<T>) {
        const auto integer = static_cast<std::int64_t>(from);
        return std::is_unsigned_v<T> && integer < 0 ? yazooReal(static_cast<double>(from)) : yazooInteger(integer);
    } else if constexpr (std::is_convertible_v<const T&, std::string_view>) {
        const std::string_view text = from;
        YazooValue value = yazooString("");
        value.string = text.data();
        value.count = text.size();
        return value;
    } else {
        const std::span elements(from);
        return yazooArray(typeOf<typename decltype(elements)::value_type>(), elements.data(), elements.size());
    }
}

template <typename T>
T toInteger(const YazooValue& value) {
    if (value.kind == YAZOO_REAL && !(value.real >= -0x1p63 && value.real < 0x1p63))
        throw Error("the number does not fit an integer", kOutOfRange);
    const auto narrow = static_cast<T>(value.integer);
    const bool isNegative = value.integer < 0 && value.real < 0;
    if (static_cast<std::int64_t>(narrow) != value.integer || std::cmp_less(+narrow, 0) != isNegative)
        throw Error("the number does not fit the host's integer", kOutOfRange);
    return narrow;
}

template <typename T>
T fromValue(const YazooValue& value) {
    if constexpr (std::is_same_v<T, YazooValue>) {
        return value;
    } else if constexpr (std::is_arithmetic_v<T>) {
        if (value.kind != YAZOO_INTEGER && value.kind != YAZOO_REAL) throw Error("a number is needed", kTypeMismatch);
        if constexpr (std::is_floating_point_v<T> || std::is_same_v<T, bool>) {
            return static_cast<T>(value.real);
        } else {
            return toInteger<T>(value);
        }
    } else if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::string_view>) {
        if (value.kind != YAZOO_STRING) throw Error("a string is needed", kTypeMismatch);
        return T(value.string, value.count);
    } else if constexpr (!std::is_void_v<T>) {
        using Element = typename T::value_type;
        if (value.kind != YAZOO_ARRAY || value.type != typeOf<Element>()) {
            constexpr const char* kNames[]{"ubyte", "sbyte", "ushort", "sshort", "ulong", "slong", "single", "double"};
            throw Error(std::string("an array of ") + kNames[typeOf<Element>()] + " is needed", kTypeMismatch);
        }
        auto* const first = static_cast<Element*>(value.data);
        return T(first, first + value.count);
    }
}

}  // namespace detail

/// Numbers, strings, and spans, vectors and arrays of numbers cross in both directions; so does a `YazooValue`.
/// A `std::span` or `std::string_view` that comes out is good only as long as a `YazooValue` is.
class Runtime {
public:
    explicit Runtime(Options options = {}) : state_(std::make_unique<State>(std::move(options))) {
        const Options& own = state_->options;
        const YazooOptions plain{sizeof(YazooOptions),
                                 own.maxSteps,
                                 own.maxTime.count(),
                                 own.maxMemory,
                                 own.seed,
                                 own.sandbox,
                                 own.interpretOnly,
                                 state_.get(),
                                 own.write ? State::write : nullptr,
                                 own.readLine ? State::readLine : nullptr,
                                 own.warn ? State::warn : nullptr,
                                 own.maxDepth,
                                 own.maxInput};
        handle_.reset(yazooCreate(&plain));
        if (!handle_) throw std::bad_alloc();
    }

    template <typename Result = void>
    Result run(const std::string& text, const std::string& label = "<text>") {
        return fetch<Result>(
            [&](YazooValue* result) { return yazooRun(handle(), text.c_str(), label.c_str(), result); });
    }

    template <typename Result = void>
    Result runFile(const std::string& path) {
        return fetch<Result>([&](YazooValue* result) { return yazooRunFile(handle(), path.c_str(), result); });
    }

    template <typename Result = void, typename... Arguments>
    Result call(const std::string& name, const Arguments&... arguments) {
        const YazooValue values[]{detail::toValue(arguments)..., YazooValue{}};
        return fetch<Result>([&](YazooValue* result) {
            return yazooCall(handle(), name.c_str(), values, sizeof...(arguments), result);
        });
    }

    template <typename Result>
    [[nodiscard]] Result get(const std::string& name) {
        return fetch<Result>([&](YazooValue* result) { return yazooGet(handle(), name.c_str(), result); });
    }

    template <typename T>
    void set(const std::string& name, const T& value) {
        check(yazooSet(handle(), name.c_str(), detail::toValue(value)));
    }

    template <typename Element, std::size_t kExtent>
    void share(const std::string& name, std::span<Element, kExtent> elements) {
        check(yazooShare(handle(), name.c_str(), detail::typeOf<Element>(), elements.data(), elements.size()));
    }

    void unshare(const void* data) { check(yazooUnshare(handle(), data)); }

    /// The script's arguments are checked against the parameters of `function`, which lives as long as the runtime.
    /// Whatever it throws becomes an error that the script can trap.
    template <typename Function>
    void define(const std::string& name, Function function) {
        defineAs(name, std::function(std::move(function)));
    }

    /// As `yazooDeclare`: `function` must be what the prototype says.
    template <typename Result, typename... Parameters>
    void declare(const std::string& prototype, Result (*function)(Parameters...)) {
        check(yazooDeclare(handle(), prototype.c_str(), reinterpret_cast<void (*)()>(function)));
    }

    void interrupt() { yazooInterrupt(handle()); }
    [[nodiscard]] YazooRuntime* handle() const { return handle_.get(); }

private:
    using HostFunction = std::function<YazooValue(std::span<const YazooValue>)>;

    /// What the callbacks point at, so that it stays put when the runtime is moved.
    struct State {
        explicit State(Options given) : options(std::move(given)) {}

        Options options;
        std::optional<std::string> line;
        std::forward_list<HostFunction> functions;

        static int write(void* self, const char* bytes, std::size_t count) noexcept try {
            static_cast<State*>(self)->options.write({bytes, count});
            return 1;
        } catch (...) {
            return 0;
        }

        static const char* readLine(void* self) noexcept try {
            State& state = *static_cast<State*>(self);
            state.line = state.options.readLine();
            return state.line ? state.line->c_str() : nullptr;
        } catch (...) {
            return nullptr;
        }

        static void warn(void* self, const YazooError* warning) noexcept try {
            static_cast<State*>(self)->options.warn(Error(*warning));
        } catch (...) {  // A warning never stops a script.
        }
    };

    static YazooStatus invoke(YazooRuntime* runtime, void* function, const YazooValue* arguments, std::size_t count,
                              YazooValue* result) noexcept try {
        *result = (*static_cast<HostFunction*>(function))({arguments, count});
        return YAZOO_OK;
    } catch (const Error& error) {
        // A failure of the runtime's own is passed on as it is.
        const YazooError& last = *yazooLastError(runtime);
        if (last.status != YAZOO_OK && error.report == last.report) return last.status;
        return yazooFail(runtime, error.code, error.what());
    } catch (const std::exception& error) {
        return yazooFail(runtime, 0, error.what());
    } catch (...) {
        return yazooFail(runtime, 0, "the host function threw an exception");
    }

    template <typename Result, typename... Parameters>
    void defineAs(const std::string& name, std::function<Result(Parameters...)> function) {
        // The result must outlast the call, until the runtime has copied it.
        using Kept = std::conditional_t<std::is_void_v<Result>, int, std::remove_cvref_t<Result>>;
        auto adapter = [name, function = std::move(function),
                        kept = Kept{}](std::span<const YazooValue> given) mutable {
            if (given.size() != sizeof...(Parameters)) {
                throw Error(name + "() takes " + std::to_string(sizeof...(Parameters)) + " and was given " +
                                std::to_string(given.size()),
                            detail::kWrongCount);
            }
            if constexpr (std::is_void_v<Result>) {
                applyTo(function, name, given, std::index_sequence_for<Parameters...>{});
                static_cast<void>(kept);
                return YazooValue{};
            } else {
                kept = applyTo(function, name, given, std::index_sequence_for<Parameters...>{});
                return detail::toValue(kept);
            }
        };
        check(yazooDefine(handle(), name.c_str(), invoke, &state_->functions.emplace_front(std::move(adapter))));
    }

    template <typename Result, typename... Parameters, std::size_t... kIndices>
    static Result applyTo(const std::function<Result(Parameters...)>& function,
                          [[maybe_unused]] const std::string& name, [[maybe_unused]] std::span<const YazooValue> given,
                          std::index_sequence<kIndices...>) {
        return function(argument<std::remove_cvref_t<Parameters>>(name, given, kIndices)...);
    }

    template <typename T>
    static T argument(const std::string& name, std::span<const YazooValue> given, std::size_t index) try {
        return detail::fromValue<T>(given[index]);
    } catch (const Error& error) {
        throw Error("argument " + std::to_string(index + 1) + " of " + name + "(): " + error.what(), error.code);
    }

    void check(YazooStatus status) const {
        if (status != YAZOO_OK) throw Error(*yazooLastError(handle()));
    }

    template <typename Result, typename Action>
    Result fetch(Action action) {
        YazooValue result{};
        check(action(std::is_void_v<Result> ? nullptr : &result));
        return detail::fromValue<Result>(result);
    }

    std::unique_ptr<State> state_;
    std::unique_ptr<YazooRuntime, decltype(&yazooDestroy)> handle_{nullptr, yazooDestroy};
};

}  // namespace v1
}  // namespace menagerie::yazoo
