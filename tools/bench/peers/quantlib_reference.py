"""Prints packages/instruments/test/quantlib.json: prices and sensitivities from QuantLib, American ones on a fine grid."""
import json

import QuantLib as ql

TODAY = ql.Date(2, 1, 2024)
ql.Settings.instance().evaluationDate = TODAY
TENORS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]
YIELDS = [0.054, 0.052, 0.048, 0.043, 0.041, 0.039, 0.0395, 0.04, 0.043, 0.041]


def option(exercise, right, strike, days, volatility, rate, dividend):
    def flat(value):
        return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, value, ql.Actual365Fixed()))

    def priced(sigma):
        surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, ql.Actual365Fixed()))
        process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(100)), flat(dividend), flat(rate), surface)
        early = exercise == "american"
        own = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call if right == "call" else ql.Option.Put, strike),
            ql.AmericanExercise(TODAY, TODAY + days) if early else ql.EuropeanExercise(TODAY + days),
        )
        own.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, 3000, 1500, 4) if early else ql.AnalyticEuropeanEngine(process))
        return own

    own = priced(volatility)
    vega = own.vega() if exercise == "european" else (priced(volatility + 0.002).NPV() - priced(volatility - 0.002).NPV()) / 0.004
    terms = dict(exercise=exercise, right=right, strike=strike, days=days, volatility=volatility, rate=rate, dividendYield=dividend)
    return dict(terms, price=own.NPV(), delta=own.delta(), gamma=own.gamma(), vega=vega)


def fixed(coupon, end, frequency):
    schedule = ql.Schedule(ql.Date(1, 1, 2020), end, ql.Period(12 // frequency, ql.Months), ql.NullCalendar(),
                           ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, True)
    count = ql.ActualActual(ql.ActualActual.ISMA, schedule)
    return ql.FixedRateBond(0, 100, schedule, [coupon], count), count


def curve(shift):
    line = ql.LinearInterpolation(TENORS, [each + shift for each in YIELDS])
    helpers = [ql.DepositRateHelper(line(0.25), ql.Period(3, ql.Months), 0, ql.NullCalendar(), ql.Unadjusted, False, ql.Actual365Fixed())]
    for half in range(1, 61):
        par, _ = fixed(line(half / 2), TODAY + ql.Period(6 * half, ql.Months), 2)
        helpers.append(ql.BondHelper(ql.QuoteHandle(ql.SimpleQuote(100)), par))
    return ql.PiecewiseLogLinearDiscount(TODAY, helpers, ql.Actual365Fixed())


def bond(coupon, maturity, frequency, price):
    own, count = fixed(coupon, ql.DateParser.parseISO(maturity), frequency)
    rate = own.bondYield(price, count, ql.Compounded, frequency, TODAY, 1e-13)
    spread = ql.BondFunctions.zSpread(own, price, curve(0), ql.Actual365Fixed(), ql.Continuous, ql.Annual)
    shifted = ql.ZeroSpreadedTermStructure(ql.YieldTermStructureHandle(curve(0.01)), ql.QuoteHandle(ql.SimpleQuote(spread)))
    own.setPricingEngine(ql.DiscountingBondEngine(ql.YieldTermStructureHandle(shifted)))
    duration = ql.BondFunctions.duration(own, rate, count, ql.Compounded, frequency, ql.Duration.Modified)
    terms = dict(coupon=coupon, maturity=maturity, frequency=frequency, price=price)
    return {**terms, "accrued": own.accruedAmount(), "yield": rate, "duration": duration, "shocked": own.cleanPrice() - price}


OPTIONS = [
    ("european", "call", 110, 200, 0.3, 0.04, 0.02),
    ("european", "put", 80, 30, 0.5, -0.005, 0),
    ("american", "put", 100, 7, 0.2, 0.05, 0),
    ("american", "put", 110, 180, 0.3, 0.05, 0),
    ("american", "put", 120, 730, 0.25, 0.08, 0.01),
    ("american", "put", 70, 365, 0.9, 0.03, 0.06),
    ("american", "put", 102, 1095, 0.1, 0.06, 0),
    ("american", "put", 150, 90, 0.2, 0.05, 0),
    ("american", "put", 115, 365, 0.2, 0.001, 0.02),
    ("american", "call", 85, 365, 0.25, 0.02, 0.07),
    ("american", "call", 100, 540, 0.35, 0.05, 0.05),
    ("american", "call", 95, 120, 0.3, 0.05, 0),
]
BONDS = [(0.04625, "2026-02-28", 2, 100.5), (0.015, "2030-08-15", 2, 84.25), (0.06, "2052-11-15", 1, 104), (0, "2024-11-29", 2, 95.8)]
print(json.dumps(dict(source=f"QuantLib {ql.__version__}, by tools/bench/peers/quantlib_reference.py", tenors=TENORS, yields=YIELDS,
                      options=[option(*each) for each in OPTIONS], bonds=[bond(*each) for each in BONDS])))
