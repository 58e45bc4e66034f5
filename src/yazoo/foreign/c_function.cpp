#include "yazoo/foreign/c_function.hpp"

#include <ffi.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <forward_list>
#include <utility>

#include "yazoo/foreign/c_data.hpp"
#include "yazoo/foreign/guarded_call.hpp"
#include "yazoo/objects/copy.hpp"

namespace menagerie::yazoo::foreign {
namespace {

using Scalar = DirectCall::Scalar;

struct BaseInfo {
    ffi_type* type;
    Kind element;                    ///< The Yazoo type that has the same layout, if there is one.
    std::optional<Scalar> direct{};  ///< As a parameter.
    IntegerRange range{0, 0};
};

BaseInfo infoOf(Base base) {
    // A negative number is taken for a 64-bit unsigned one as C takes it: generated code could not tell.
    constexpr IntegerRange kAny64{INT64_MIN, UINT64_MAX};
    switch (base) {
        case Base::Void: return {&ffi_type_void, Kind::None};
        case Base::Bool: return {&ffi_type_uint8, Kind::Ubyte, {}, {0, 1}};
        case Base::Char:
        case Base::Int8: return {&ffi_type_sint8, Kind::Sbyte, Scalar::Int8, {INT8_MIN, INT8_MAX}};
        case Base::Uint8: return {&ffi_type_uint8, Kind::Ubyte, Scalar::Uint8, {0, UINT8_MAX}};
        case Base::Int16: return {&ffi_type_sint16, Kind::Sshort, Scalar::Int16, {INT16_MIN, INT16_MAX}};
        case Base::Uint16: return {&ffi_type_uint16, Kind::Ushort, Scalar::Uint16, {0, UINT16_MAX}};
        case Base::Int32: return {&ffi_type_sint32, Kind::None, Scalar::Int32, {INT32_MIN, INT32_MAX}};
        case Base::Uint32: return {&ffi_type_uint32, Kind::None, Scalar::Uint32, {0, UINT32_MAX}};
        case Base::Int64: return {&ffi_type_sint64, Kind::Slong, Scalar::Int64, {INT64_MIN, INT64_MAX}};
        case Base::Uint64:
        case Base::Size: return {&ffi_type_uint64, Kind::Ulong, Scalar::Int64, kAny64};
        case Base::Float: return {&ffi_type_float, Kind::Single};
        case Base::Double: return {&ffi_type_double, Kind::Double, Scalar::Double};
        case Base::Address: return {&ffi_type_pointer, Kind::Ulong, {}, kAny64};
        case Base::Opaque: break;
    }
    return {&ffi_type_pointer, Kind::None};
}

ffi_type* ffiTypeOf(const CType& type) { return type.isPointer ? &ffi_type_pointer : infoOf(type.base).type; }
bool isFourByteInteger(Base base) { return base == Base::Int32 || base == Base::Uint32; }
bool isByte(Base base) { return base == Base::Char || base == Base::Int8 || base == Base::Uint8; }

std::optional<DirectCall> directCallOf(const Prototype& prototype, const void* address) {
    constexpr std::ptrdiff_t kMostOfAKind = 6;
    const CType& result = prototype.result;
    if (prototype.isVariadic || result.base == (result.isPointer ? Base::Char : Base::Float)) return {};
    DirectCall direct{address};
    direct.result = result.base == Base::Bool ? Scalar::Uint8 : infoOf(result.base).direct;
    if (result.isPointer || result.base == Base::Uint64) direct.result = Scalar::Ulong;
    for (const CType& parameter : prototype.parameters) {
        const BaseInfo info = infoOf(parameter.base);
        const bool isUntyped = parameter.base == Base::Void || parameter.base == Base::Opaque;
        const bool pointsAtNumbers = parameter.isPointer && !isUntyped;
        if (pointsAtNumbers ? info.element == Kind::None : !parameter.isPointer && !info.direct) return {};
        direct.parameters.push_back(parameter.isPointer ? Scalar::Ulong : *info.direct);
        direct.pointees.push_back(pointsAtNumbers ? info.element : Kind::None);
    }
    const std::ptrdiff_t reals = std::ranges::count(direct.parameters, Scalar::Double);
    if (reals > kMostOfAKind || std::ssize(direct.parameters) - reals > kMostOfAKind) return {};
    return direct;
}

/// Any argument or result. A narrower integer is its first bytes.
union Bits {
    std::int64_t integer;
    double real;
    float single;
    void* pointer;
};

/// The type that an argument beyond `...` is passed as.
CType typeOfExtra(const Value& value) {
    if (isNumeric(value.kind)) return {isInteger(value.kind) ? Base::Size : Base::Double, false, false, "..."};
    return {Base::Void, true, true, "..."};
}

/// Turns the arguments of one call into C's, and holds the copies that some of them need.
class Marshaller {
public:
    Marshaller(const BuiltinCall& call, const std::string& function) : call_(call), function_(function) {}

    Bits convert(std::size_t index, const CType& type) {
        index_ = index;
        type_ = &type;
        const Value& value = call_.arguments[index];
        if (type.isPointer) return {.pointer = value.form == Form::Void ? nullptr : pointerTo(value)};
        if (!isNumeric(value.kind)) mismatch(value.form == Form::Void ? "nothing" : describe(value), "a number");
        return fromNumber(numberOf(value, index));
    }

    /// Gives the script what C has written to the copies.
    void writeBack() const {
        for (const Copy& copy : copies_) {
            if (copy.source.variable == nullptr) continue;
            Variable& variable = *copy.source.variable;
            if (variable.kind == Kind::String) {
                Text*& text = variable.text(copy.source.offset);
                if (viewOf(text) != copy.bytes) text = makeText(call_.space.heap, copy.bytes.c_str());
                continue;
            }
            for (std::size_t element = 0; element < copy.source.count; ++element) {
                std::int32_t number = 0;
                std::memcpy(&number, &copy.bytes[element * sizeof number], sizeof number);
                const std::int64_t wide = copy.isUnsigned ? std::int64_t{static_cast<std::uint32_t>(number)} : number;
                storeOrWarn(call_.space, variable.kind, variable.element(copy.source.offset + element),
                            Number::ofInteger(wide), copy.argument);
            }
        }
    }

private:
    struct Copy {
        std::string bytes;
        Span source;  ///< Without a variable, it is not written back.
        bool isUnsigned;
        std::size_t argument;
    };

    [[noreturn]] void refuse(ErrorCode code, std::string_view problem) const {
        fail(code, fmt::format("argument {} {} of {}() {}", index_ + 1, subject(index_), function_, problem));
    }

    [[noreturn]] void mismatch(std::string_view given, std::string_view wanted) const {
        refuse(ErrorCode::TypeMismatch, fmt::format("is {}, but '{}' takes {}", given, type_->spelling, wanted));
    }

    [[nodiscard]] Bits fromNumber(const Number& number) const {
        if (type_->base == Base::Double) return {.real = number.toReal()};
        if (type_->base == Base::Float) return {.single = static_cast<float>(number.toReal())};
        if (type_->base == Base::Bool) return {.integer = number.toReal() != 0 ? 1 : 0};
        const IntegerRange range = infoOf(type_->base).range;
        if (number.isInteger || std::fabs(number.real) < 0x1p65) {
            const WideInteger whole = number.isInteger ? number.integer : static_cast<WideInteger>(number.real);
            if (whole >= range.lowest && whole <= range.highest) return {.integer = static_cast<std::int64_t>(whole)};
        }
        refuse(ErrorCode::ArgumentOutOfRange,
               fmt::format("is {}, which does not fit '{}'", number.toReal(), type_->spelling));
    }

    char* keep(std::string bytes, const Span& source) {
        const Span written = type_->isConst ? Span{} : source;
        copies_.push_front({std::move(bytes), written, type_->base == Base::Uint32, index_});
        return copies_.front().bytes.data();
    }

    /// Yazoo has no type for C's `int`, so these are the one kind of array that is copied.
    void* narrowed(const Span& column) {
        std::string bytes(column.count * sizeof(std::int32_t), '\0');
        for (std::size_t element = 0; element < column.count; ++element) {
            const Bits bits =
                fromNumber(loadNumber(column.variable->kind, column.variable->element(column.offset + element)));
            std::memcpy(&bytes[element * sizeof(std::int32_t)], &bits, sizeof(std::int32_t));
        }
        return keep(std::move(bytes), column);
    }

    [[nodiscard]] bool accepts(const Variable& data) const {
        const Base base = type_->base;
        if (base == Base::Void) return data.kind != Kind::String;
        if (isByte(base) || base == Base::Opaque)
            return data.kind == Kind::Ubyte || data.kind == Kind::Sbyte || data.kind == Kind::Block;
        if (isFourByteInteger(base)) return data.kind == Kind::Block && data.elementBytes() == sizeof(std::int32_t);
        return data.kind == infoOf(base).element || (base == Base::Size && data.kind == Kind::Slong);
    }

    [[nodiscard]] std::string wanted() const {
        const Base base = type_->base;
        if (base == Base::Void) return "an address (a ulong), a string, or numbers or blocks that lie side by side";
        if (base == Base::Opaque) return "an address (a ulong), a block or an array of bytes";
        if (isByte(base)) return "a string, a block or an array of bytes";
        if (isFourByteInteger(base)) return "integers";
        return fmt::format("{} or an array of them", describe(infoOf(base).element));
    }

    void* pointerTo(const Value& value) {
        const Base base = type_->base;
        const bool isUntyped = base == Base::Void || base == Base::Opaque;
        if (isUntyped && value.kind == Kind::Ulong) return value.read<void*>();
        if (value.kind == Kind::String && (isByte(base) || base == Base::Void)) {
            return keep(std::string(viewOf(value.read<Text*>())), value.hasSpan() ? value.span() : Span{});
        }
        if (isNumeric(value.kind) && type_->isConst && !isUntyped && !isByte(base) &&
            value.kind != infoOf(base).element) {
            const Bits bits = fromNumber(numberOf(value, index_));
            return keep({reinterpret_cast<const char*>(&bits), sizeof bits}, {});
        }
        const std::optional<Span> column = soleColumn(spanOfData(call_.space, value));
        if (!column) mismatch("a composite that is not one array", wanted());
        const Variable& data = *column->variable;
        if (accepts(data)) return data.element(column->offset);
        if (isFourByteInteger(base) && isInteger(data.kind)) return narrowed(*column);
        mismatch(value.kind == Kind::Composite ? "an array of " + nameOf(data.type()) : describe(value), wanted());
    }

    const BuiltinCall& call_;
    const std::string& function_;
    std::size_t index_ = 0;
    const CType* type_ = nullptr;
    std::forward_list<Copy> copies_;
};

class CFunction final : public NativeFunction {
public:
    CFunction(Prototype prototype, void* address)
        : NativeFunction(prototype.name), prototype_(std::move(prototype)), address_(address) {
        for (const CType& parameter : prototype_.parameters) {
            types_.push_back(ffiTypeOf(parameter));
            writesArguments = writesArguments || (parameter.isPointer && !parameter.isConst);
        }
        direct = directCallOf(prototype_, address);
        require(ffi_prep_cif(&interface_, FFI_DEFAULT_ABI, static_cast<unsigned>(types_.size()),
                             ffiTypeOf(prototype_.result), types_.data()));
    }

    Value call(Machine& /*machine*/, const BuiltinCall& call) override {
        const std::size_t fixed = prototype_.parameters.size();
        checkCount(call.size());
        Marshaller marshaller(call, name);
        std::array<Bits, kMostArguments> values;
        std::array<void*, kMostArguments> addresses;
        for (std::size_t index = 0; index < call.size(); ++index) addresses[index] = &values[index];
        for (std::size_t index = 0; index < fixed; ++index)
            values[index] = marshaller.convert(index, prototype_.parameters[index]);

        ffi_cif interface = interface_;
        std::vector<ffi_type*> allTypes;
        if (prototype_.isVariadic) {
            allTypes = types_;
            for (std::size_t index = fixed; index < call.size(); ++index) {
                const CType type = typeOfExtra(call.arguments[index]);
                allTypes.push_back(ffiTypeOf(type));
                values[index] = marshaller.convert(index, type);
            }
            require(ffi_prep_cif_var(&interface, FFI_DEFAULT_ABI, static_cast<unsigned>(fixed),
                                     static_cast<unsigned>(call.size()), interface_.rtype, allTypes.data()));
        }

        Bits bits{};
        guardedCall([&] { ffi_call(&interface, FFI_FN(address_), &bits, addresses.data()); });
        marshaller.writeBack();
        // While the copies last, since a string that is returned may be part of one.
        return resultOf(call.space, bits);
    }

private:
    static constexpr std::size_t kMostArguments = 128;

    void require(ffi_status status) const {
        if (status != FFI_OK) fail(ErrorCode::ErrorInArgument, fmt::format("libffi cannot call {}()", name));
    }

    void checkCount(std::size_t given) const {
        const std::size_t least = prototype_.parameters.size();
        const std::size_t most = prototype_.isVariadic ? kMostArguments : least;
        if (given >= least && given <= most) return;
        const std::string wanted = least == most ? std::to_string(least) : fmt::format("{} to {}", least, most);
        fail(ErrorCode::WrongNumberOfArguments, fmt::format("{}() takes {} and was given {}", name, wanted, given));
    }

    [[nodiscard]] Value resultOf(ObjectSpace& space, const Bits& bits) const {
        const CType& type = prototype_.result;
        if (type.isPointer && type.base == Base::Char) {
            return bits.pointer == nullptr ? Value::ofVoid()
                                           : Value::ofText(makeText(space.heap, static_cast<char*>(bits.pointer)));
        }
        Value value;
        value.hold(type.isPointer || type.base == Base::Uint64 ? Kind::Ulong : Kind::Slong, bits.integer);
        if (type.isPointer) return value;
        if (type.base == Base::Float || type.base == Base::Double)
            return Value::ofReal(type.base == Base::Float ? bits.single : bits.real);
        return type.base == Base::Void ? Value::ofVoid() : value;
    }

    const Prototype prototype_;
    void* address_;
    std::vector<ffi_type*> types_;
    ffi_cif interface_{};
};

}  // namespace

std::shared_ptr<NativeFunction> makeCFunction(Prototype prototype, void* address) {
    return std::make_shared<CFunction>(std::move(prototype), address);
}

}  // namespace menagerie::yazoo::foreign
