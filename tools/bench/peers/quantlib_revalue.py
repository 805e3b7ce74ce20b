"""A loop over scenarios that moves QuantLib's quotes and prices each position. American options use its fastest engine that is accurate enough."""
import QuantLib as ql
from timing import read_input, report

given = read_input()
TODAY = ql.Date(2, 1, 2024)
ql.Settings.instance().evaluationDate = TODAY


def options():
    def flat(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, ql.Actual365Fixed()))

    spot, held = ql.SimpleQuote(100), []
    for terms in given["terms"]:
        volatility = ql.SimpleQuote(terms["volatility"])
        surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), ql.QuoteHandle(volatility), ql.Actual365Fixed())
        process = ql.BlackScholesMertonProcess(ql.QuoteHandle(spot), flat(terms["dividendYield"]), flat(0.04), ql.BlackVolTermStructureHandle(surface))
        expiry, early = ql.DateParser.parseISO(terms["expiry"]), terms["exercise"] == "american"
        payoff = ql.PlainVanillaPayoff(ql.Option.Call if terms["right"] == "call" else ql.Option.Put, terms["strike"])
        option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, expiry) if early else ql.EuropeanExercise(expiry))
        option.setPricingEngine(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme()) if early else ql.AnalyticEuropeanEngine(process))
        held.append((option, volatility, terms["volatility"]))

    def prices(scenario):
        spot.setValue(scenario[0])
        for option, volatility, own in held:
            volatility.setValue(own * scenario[1])
            yield option.NPV()

    return prices


def bonds():
    def fixed(coupon, end):
        schedule = ql.Schedule(ql.Date(1, 1, 2023), end, ql.Period(ql.Semiannual), ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
        return ql.FixedRateBond(0, 100, schedule, [coupon], ql.ActualActual(ql.ActualActual.ISMA))

    handle = ql.RelinkableYieldTermStructureHandle()
    held = [fixed(terms["coupon"], ql.DateParser.parseISO(terms["maturity"])) for terms in given["terms"]]
    for bond in held:
        bond.setPricingEngine(ql.DiscountingBondEngine(handle))
    dates = [TODAY + ql.Period(6 * half, ql.Months) for half in range(61)]

    def prices(scenario):
        # The plain recursion is much faster than QuantLib's own bootstrap.
        par, discounts, annuity = ql.LinearInterpolation(given["tenors"], scenario), [1.0], 0
        for half in range(1, 61):
            coupon = par(half / 2) / 2
            discounts.append((1 - coupon * annuity) / (1 + coupon))
            annuity += discounts[-1]
        handle.linkTo(ql.DiscountCurve(dates, discounts, ql.Actual365Fixed()))
        return [bond.NPV() for bond in held]

    return prices


prices = bonds() if given["kind"] == "bonds" else options()
report(lambda: list(zip(*[list(prices(scenario)) for scenario in given["scenarios"]])), units=len(given["terms"]) * len(given["scenarios"]))
