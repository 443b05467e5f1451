"""The signs and codes that may stand beside an amount of money."""

import re
import unicodedata

ISO_CODES = """
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN
    BZD CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS
    GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW
    KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN
    NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK
    SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES
    VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG
"""
CODE = "|".join([*ISO_CODES.split(), "RMB", "NIS"])
CURRENCY = re.compile(
    rf"^(?:{CODE}|(?![KM]¤)[A-Z]{{1,2}}(?=¤)|(?:kr|Fr)\.?)?¤?|(?:¤|{CODE}|kr\.?|zł|Kč|Ft)?$"
)
"""¤ stands for any currency sign. K and M before one are thousands and millions, and stay."""


def is_currency(text: str) -> bool:
    """Whether a text is nothing but a currency."""
    return bool(text) and not CURRENCY.sub("", with_one_sign(text))


def with_one_sign(text: str) -> str:
    """The text with ¤ for each currency sign."""
    return "".join("¤" if unicodedata.category(each) == "Sc" else each for each in text)
