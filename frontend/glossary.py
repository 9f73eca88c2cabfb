"""Jargon, in plant words."""

GLOSSARY = {
    "ALARP": (
        "As low as reasonably practicable: tolerable only if reducing the risk would cost grossly more than it gains."
    ),
    "CDTP": (
        "Cold differential test pressure: what the valve is set to on the bench, allowing for heat and back pressure."
    ),
    "MAWP": "Maximum allowable working pressure of the protected equipment.",
    "PFD": "Probability of failure on demand: the chance that it would not work if needed, averaged over the interval.",
    "POFOD": "Probability of failure to open on demand, at the end of the interval.",
    "SIL": "Safety integrity level. Each level is ten times less likely to fail on demand than the one before.",
    "PLL": "Potential loss of life: the expected number of deaths a year.",
    "MTBF": "Mean time between failures.",
    "CoV": "Coefficient of variation: the spread of the failure times divided by their mean.",
    "AIC": "Akaike information criterion. The lower it is, the better the fit, allowing for the number of parameters.",
    "η": "Characteristic life: the age by which 63% of such valves would have failed.",
    "β": "Weibull shape. Above 1, failure grows more likely with age.",
    "λ": "Failure rate.",
    "grade": (
        "Inspection grade, 0 to 3: how far its own tests have proved the valve. A higher grade allows a longer"
        " interval."
    ),
    "likelihood": "How often a year the equipment would rupture because this valve was stuck.",
    "pop ratio": "The pressure at which it lifted as found, divided by its target.",
    "in force": "The date the plant must work to. A recommendation never makes it later; only an approval does.",
}
