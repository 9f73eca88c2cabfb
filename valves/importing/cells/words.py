"""The words people use for each fixed set of values, in English, Spanish, Portuguese, German and French."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from valves.choices import FailureCause
from valves.demand_cases import parse_cases
from valves.importing.cells.text import UnknownValue, is_blank, key, plain, spellings_of
from valves.importing.reading.grid import Cell, shown

_TICKS = {"✓": "yes", "✔": "yes", "☑": "yes", "√": "yes", "✅": "yes", "☐": "no"}


def _name_of(value: str | int | bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


class Vocabulary:
    """Maps spellings to values. Case, spaces, punctuation and the ``fillers`` around a word do not matter."""

    def __init__(self, spellings: Mapping[str | int | bool, str], fillers: str = "") -> None:
        self.names = list(map(_name_of, spellings))
        self._fillers = set(fillers.split())
        self._values: dict[str, str | int | bool] = {}
        for value, others in spellings.items():
            for spelling in spellings_of([_name_of(value), *others.split(",")]):
                self._values[spelling] = value

    def find(self, cell: Cell) -> str | int | bool | None:
        text = _TICKS.get(str(cell)) or re.sub(r"(?<=\d)[.,]0+(e\+?0+)?$", "", plain(cell))
        if re.match(r"-\d|[.,]\d|[<>≤≥]|.*\?", text):
            return None
        if key(text) in self._values:
            return self._values[key(text)]
        words = [word for word in re.findall(r"\d+|[^\W\d_]+", text) if word not in self._fillers]
        if key("".join(words)) in self._values:
            return self._values[key("".join(words))]
        meanings = {self._values.get(key(word)) for word in words}  # "3 - major", but not "3 - severe"
        return meanings.pop() if len(meanings) == 1 and len(set(words)) == len(words) else None

    def spellings_for(self, *values: str) -> frozenset[str]:
        return frozenset(spelling for spelling, value in self._values.items() if value in values)

    def parse(self, cell: Cell) -> str | int | bool | None:
        if is_blank(cell):
            return None
        if (value := self.find(cell)) is not None:
            return value
        raise UnknownValue(f"Expected one of: {', '.join(self.names)}.")


FLAG = Vocabulary(
    {True: "y,true,t,x,1,ja,j,oui,si,sim,wahr,vrai", False: "n,false,f,0,none,nil,nein,nee,non,nao,falsch,faux"}
)
VALVE_KIND = Vocabulary(
    {"relief": "psv,prv,tsv,trv,srv,rv,prd,safety", "shutdown": "sdv,esd,esdv,emergency shutdown"}, "valve pressure"
)
STATUS = Vocabulary(
    {
        "in_service": "active,operating,installed,in use,in operation,online,main,duty,en servicio,activa,activo,"
        "em serviço,em operação,ativa,ativo,in betrieb,aktiv,en service,actif",
        "out_of_service": "oos,inactive,idle,mothballed,offline,not in service,not in use,fuera de servicio,"
        "fora de serviço,fora de operação,außer betrieb,hors service",
        "retired": "decommissioned,scrapped,demolished,dada de baja,desativada,desativado,stillgelegt,réformée",
    }
)
VALVE_TYPE = Vocabulary(
    {
        "conventional": "conv,spring,spring loaded,spring operated,direct spring,open bonnet,closed bonnet,standard,"
        "convencional,resorte,mola,konventionell,federbelastet,conventionnelle,conventionnel,à ressort",
        "balanced_bellows": "balanced bellow,bellow,bellows,balanced,bb,bal bellows,balance bellow,balance bellows,"
        "balanceada,fuelle,con fuelle,fole,com fole,faltenbalg,mit faltenbalg,équilibrée,soufflet,à soufflet",
        "pilot": "pilot operated,porv,posv,posrv,poprv,pilotada,piloto,piloto operada,pilotgesteuert,pilotée",
        "rupture_disk": "rupture disc,bursting disc,bursting disk,burst disc,burst disk,rd,disco de ruptura,"
        "berstscheibe,disque de rupture",
        "weight_loaded": "dead weight,deadweight,pallet,pvv,pvrv,breather,conservation vent,tank vent,"
        "contrapeso,gewichtsbelastet,à contrepoids",
    },
    "valve type relief safety psv prv",
)
SEVERITY = Vocabulary(
    {
        "mild": "low,light,leve,baja,baixa,leicht,gering,faible,léger",
        "moderate": "medium,med,mod,moderado,moderada,media,mittel,mäßig,modéré,modérée,moyen",
        "severe": "high,harsh,severo,severa,alta,schwer,hoch,élevé",
    },
    "service",
)
DISCHARGE = Vocabulary(
    {
        "atmosphere": "atm,atmos,atmospheric,open,atmósfera,atmosphäre,ins freie",
        "flare": "antorcha,tea,tocha,fackel,torche",
        "closed": "closed drain,process,sistema cerrado,sistema fechado,geschlossen,circuit fermé",
    },
    "to system header vent hp lp",
)
DAMAGE_CLASS = Vocabulary(dict.fromkeys(["none", "minimal", "minor", "moderate", "severe"], ""), "damage")
CONSEQUENCE = Vocabulary(
    {
        1: "catastrophic,catastrófica,katastrophal,catastrophique",
        2: "severe,severa",
        3: "major,mayor,majeure",
        4: "marginal,marginale",
        5: "negligible,insignificante,desprezível,vernachlässigbar,négligeable",
    },
    "rating category cat class",
)
DRIVER = Vocabulary(
    {
        "people": "safety,personnel,health",
        "business": "production,financial,economic",
        "assets": "asset,equipment",
        "environment": "environmental,env",
        "reputation": "reputational",
    }
)
SIL = Vocabulary({0: "nr,not rated,not required,none,no,non,nil,a", 1: "i", 2: "ii", 3: "iii", 4: "iv"}, "sil")
EVENT = Vocabulary(
    {
        "test": "pop test,pre-pop,pre-pop test,bench test,proof test,tested,prueba,ensayo,teste,ensaio,prüfung,essai",
        "overhaul": "overhauled,swap,revisión,revisão,überholung",
        "process_change": "service change,change of service",
        "design_change": "redesign",
        "external_check": "external,visual,visual check,external inspection,visual inspection,walkdown",
        "partial_stroke": "pst,partial stroke test",
        "full_stroke": "fst,full stroke test",
        "lift": "lifted,lift in service,in-service lift,relief event",
    }
)
METHOD = Vocabulary(
    {
        "bench": "as received,bench as received,shop,workshop,banco,taller,bancada,prüfstand,werkstatt,banc,atelier",
        "bench_cleaned": "cleaned,after cleaning,bench after cleaning",
        "in_situ": "in place,in line,en sitio,no local,vor ort,sur site",
        "assisted_lift": "trevitest,trevi,lift assist,hydroset,assisted",
    },
    "test",
)
RESULT = Vocabulary(
    {
        "pass": "passed,p,ok,sat,satisfactory,good,aprobado,aprobada,apto,apta,cumple,conforme,aprovado,aprovada,"
        "bestanden,i.o.,in ordnung,réussi,satisfaisant,bon,合格",
        "fail": "failed,f,nok,not ok,unsat,unsatisfactory,rejected,reject,rechazado,rechazada,reprobado,reprobada,"
        "no apto,no apta,no cumple,no conforme,falla,fallo,reprovado,reprovada,não conforme,falhou,nicht bestanden,"
        "n.i.o.,nicht in ordnung,durchgefallen,non conforme,échec,refusé,refusée,不合格",
    }
)
_LEAKS = "leak,leaks,leaking,leakage,passing,seat leak,fuga,con fuga,vazamento,vazou,undicht,fuite"
# What is written where there is no pressure to write, or in place of a bare fail.
FINDING = Vocabulary(
    {
        "not_tested": "na,nt,nd,not done,not performed,not popped,no test,untested,not possible,not applicable,"
        "no realizado,no realizada,não realizado,não testada,nicht geprüft,non testé,non réalisé",
        "did_not_open": "dno,fto,stuck,stuck shut,stuck closed,no lift,no pop,did not lift,did not pop,failed to open,"
        "fail to open,failed to lift,not opened,seized,no abrió,no abre,não abriu,nicht geöffnet,öffnet nicht,"
        "pas d'ouverture,ne s'ouvre pas,collée",
        "leaked": _LEAKS,
        "plugged": "blocked,choked,obstruida,obstruído,verstopft,bouchée",
        "pass": "passed,ok",
        "fail": "failed,lifted high,lifted heavy",
    }
)
_OTHER_WORDS_FOR = {
    FailureCause.CORROSION: "corroded,rust,rusted,pitting,corrosão,korrosion",
    FailureCause.FOULING: "fouled,deposits,deposit,coking,coked,dirt,debris,scale,polymer",
    FailureCause.STICKING: "galling,galled,adhesion,bonding",
    FailureCause.SEAT_DAMAGE: "damaged seat,seat damaged,seat,disc,disc damage,seat erosion,erosion",
    FailureCause.SPRING: "broken spring,spring broken,weak spring,spring relaxation",
    FailureCause.BELLOWS: "bellow,bellows rupture,ruptured bellows,cracked bellows",
    FailureCause.SOFT_GOODS: "seal,seals,o-ring,diaphragm,gasket",
    FailureCause.PILOT: "sensing line",
    FailureCause.ACTUATOR: "solenoid",
    FailureCause.VIBRATION: "chatter",
    FailureCause.FREEZING: "frozen,ice,icing",
    FailureCause.WRONG_SETTING: "incorrect setting,assembly error",
    FailureCause.HANDLING: "installation,transport damage",
    FailureCause.WRONG_DESIGN: "design,wrong material",
    FailureCause.NOT_FOUND: "no fault found,nff",
}
SEAT_TEST = Vocabulary(
    {
        "leaked": _LEAKS,
        "tight": "no leak,no leaks,no leakage,bubble tight,sin fuga,estanca,sem vazamento,estanque,dicht,étanche",
    }
)
FAILURE_CAUSE = Vocabulary(
    {cause.value: f"{cause.label},{_OTHER_WORDS_FOR.get(cause, '')}" for cause in FailureCause}, "failure failed"
)
#: A status column with one of these says whether the valve is in service, though only the user can say which way.
UNCLEAR_STATUS = Vocabulary(
    {
        "spare": "standby,in store,in stock,reserva,repuesto,sobressalente,reserve,rechange",
        "removed": "deleted,abandoned,obsolete,isolated,retirada,removida,ausgebaut,déposée",
    }
)


def parse_demand_cases(cell: Cell) -> list[dict[str, Any]] | None:
    """The cases may be separated by bars, semicolons, commas or line breaks."""
    if is_blank(cell):
        return None
    try:
        return parse_cases(re.sub(r"[;\n]|(?<!\d),|,(?!\d)", "|", shown(cell)))
    except ValidationError as error:
        raise UnknownValue(" ".join(error.messages)) from None
