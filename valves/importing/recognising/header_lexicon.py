"""The words of headers that bear on a due date, in English, Spanish, Portuguese, German and French, in that order.

Words are separated by commas. Case, accents and spaces do not matter, and a compound may be made of several.
"""

from enum import Enum, auto


class Mark(Enum):
    """What a word tells of its column."""

    # What the column holds.
    SET = auto()
    CDTP = auto()
    POP = auto()
    #: The set pressure in a register, and a pop in a test log.
    OPENING = auto()
    PRESSURE = auto()
    VACUUM = auto()
    RESEAT = auto()
    #: A reseat to most workshops, and the new setting to some.
    RESET = auto()
    RESULT = auto()
    STATUS = auto()
    LEAK = auto()
    TIGHT = auto()
    LEAK_RATE = auto()
    BUBBLES = auto()
    DATE = auto()
    DUE = auto()
    INTERVAL = auto()
    UNIT = auto()
    # Of which stage of a test. AS is the "as" of "as found", which leaves no doubt that a test is meant.
    FOUND = auto()
    LEFT = auto()
    AS = auto()
    # Of which work.
    TEST = auto()
    OVERHAUL = auto()
    REPAIR = auto()
    LAST = auto()
    PREVIOUS = auto()
    NEXT = auto()
    MEASURED = auto()
    MAXIMUM = auto()
    #: Not the figure in force, but an old or a suggested one.
    NOT_IN_FORCE = auto()
    #: A pop given as a share of the set pressure, or as its distance from it.
    SHARE = auto()
    # That it is none of ours after all.
    OTHER_PRESSURE = auto()
    OTHER_THING = auto()
    GAUGE = auto()
    VESSEL = auto()


WORDS: dict[tuple[Mark, ...], str] = {
    (Mark.SET,): "set,sp,pset,setting,set point,preset,design set,design set pressure,"
    "ajuste,tarado,taraje,tara,seteo,timbre,consigna,ajustada,regulagem,einstell,soll,tarage,réglage,consigne",
    (Mark.SET, Mark.LEFT): "set at",
    (Mark.CDTP,): "cdtp,cdsp,cold differential test,cold differential,cold diff,cold set,cold test,"
    "en frío,a frio,diferencial de teste a frio,pdtf,kalt,à froid",
    (Mark.POP,): "pop,pops,popped,popping,lift,lifted,lifting,opened,opens,crack,cracking,disparo,déclenchement",
    (Mark.OPENING,): "opening,apertura,abertura,ansprech,öffnungs,ouverture",
    (Mark.PRESSURE,): "pressure,pressures,press,pres,pr,p,presión,pressão,druck,überdruck,pression",
    (Mark.VACUUM,): "vacuum,vac,vacuum pressure,vacío,vácuo,vakuum,unterdruck,dépression",
    (Mark.VACUUM, Mark.SET): "vacuum set pressure,vacuum setting pressure,set pressure vacuum side",
    (Mark.RESEAT,): "reseat,reseating,reseated,reclose,reclosing,closing,blowdown,"
    "cierre,reasiento,fechamento,reassentamento,schliess,fermeture,refermeture",
    (Mark.RESET,): "reset",
    (Mark.RESULT,): "result,results,outcome,verdict,pass/fail,pass or fail,p/f,pass,passed,fail,failed,ok,"
    "resultado,veredicto,dictamen,ergebnis,résultat",
    (Mark.STATUS,): "status,condition,state,estado,condición,situação,condição,parecer,zustand,bewertung,état,statut",
    (Mark.STATUS, Mark.FOUND): "finding,findings,hallazgo,hallazgos,befund,constat",
    (Mark.LEAK,): "leak,leaks,leaked,leaking,leakage,fuga,fugas,vazamento,leckage,undicht,fuite",
    (Mark.TIGHT,): "tight,tightness,leak tight,leak free,no leak,seat test,estanqueidad,hermeticidad,estanqueidade,"
    "vedação,dicht,dichtheit,dichtheits,dichtigkeit,étanchéité,étanche",
    (Mark.LEAK_RATE,): "leak rate,leakage rate,leckrate",
    (Mark.LEAK_RATE, Mark.BUBBLES): "bubble,bubbles,bpm,burbujas,bolhas,blasen,bulles",
    (Mark.DATE,): "date,dated,dt,fecha,data,datum,termin",
    (Mark.DUE,): "due,due by,test by date,retest date,retest by,"
    "vencimiento,vence,caducidad,vencimento,validade,fällig,fälligkeit,fälligkeits,gültig bis,échéance,validité",
    (Mark.DUE, Mark.NOT_IN_FORCE): "expiry,expires,expiration,valid until,valid to",
    (Mark.LAST, Mark.DATE): "última data",
    (Mark.INTERVAL,): "interval,intervals,frequency,freq,periodicity,period,cycle,schedule,every,between tests,"
    "intervalo,frecuencia,periodicidad,periodo,frequência,periodicidade,prazo,intervall,frist,turnus,zyklus,"
    "intervalle,fréquence,périodicité",
    (Mark.UNIT,): "unit,units,uom,unit of measure,unidad,unidades,unidade,unid,einheit,unité,unités",
    (Mark.FOUND, Mark.AS): "as found,as received,as recd,as rcvd,as removed,on receipt,on arrival,a/f,"
    "como se encontró,como encontrado,como encontrada,como recibido,como recebido,wie vorgefunden,tel que trouvé",
    (Mark.FOUND,): "found,received,pre,before,prior to,initial,first,1st,incoming,preliminary,"
    "encontrado,encontrada,recibido,recibida,recepción,antes,inicial,preliminar,recebimento,recebido,recebida,"
    "vor,vorher,vorgefunden,vorgefundener,eingang,eingangs,anlieferung,anlieferungs,"
    "avant,trouvé,trouvée,réception,initiale,préalable",
    (Mark.LEFT, Mark.AS): "as left,as set,as delivered,as shipped,as returned,a/l,"
    "como se dejó,como dejado,como deixado,como deixada,tel que laissé",
    (Mark.LEFT, Mark.TEST): "retest,retested,reteste,nachprüfung,endprüfung",
    (Mark.LEFT, Mark.RESULT): "endergebnis",
    (Mark.LEFT,): "left,post,after,final,outgoing,adjusted,repaired,"
    "dejado,dejada,después,tras,deixado,deixada,após,depois,pós,nach,nachher,ausgang,ausgangs,"
    "après,laissé,laissée,finale",
    (
        Mark.TEST,
    ): "test,tests,tested,testing,inspection,inspected,insp,calibration,calibrated,cal,verification,certification,"
    "certified,cert,recertification,recertified,recert,examination,examined,bench,event,"
    "prueba,ensayo,inspección,calibración,verificación,teste,ensaio,inspeção,calibração,"
    "prüf,prüfung,geprüft,inspektion,essai,contrôle,vérification,étalonnage",
    (Mark.OVERHAUL,): "overhaul,overhauled,oh,service,serviced,servicing,reconditioned,"
    "revisão,überholung,wartung,wartungs",
    # Without its accent, a revisión is also a drawing's revision.
    (Mark.LAST, Mark.OVERHAUL): "última revisión,dernière révision",
    (Mark.REPAIR,): "repair,repairs,maintenance,maint,pm,adjustment,cleaning,strip,stripping,strip-down,rework,work,"
    "revisión,reparación,mantenimiento,reparo,manutenção,reparatur,instandsetzung,einstellung,réparation,entretien",
    (Mark.LAST,): "last,latest,most recent,última,último,ult,letzte,letzter,letztes,letzten,zuletzt,dernier,dernière",
    (Mark.PREVIOUS,): "previous,prev,prior,penultimate,anterior,penúltima,vorherige,vorletzte,précédent,précédente",
    (Mark.NEXT,): "next,próxima,próximo,prox,siguiente,nächste,nächster,nächstes,nächsten,prochain,prochaine",
    (Mark.MEASURED,): "actual,measured,observed,reading,medida,medido,lectura,leitura,ist,gemessen,gemessener,"
    "mesurée,mesuré,relevée",
    (Mark.MAXIMUM,): "max,maximum,statutory,legal,máximo,máxima,maximal,maximale,gesetzlich,réglementaire",
    (Mark.NOT_IN_FORCE,): "old,original,former,proposed,recommended,suggested,planned,scheduled,"
    "propuesto,recomendado,proposto,alt,alter,geplant,empfohlen,ancien,ancienne,proposé,prévue",
    (Mark.OTHER_PRESSURE,): "back,bp,backpressure,superimposed,built-up,design,operating,working,normal,inlet,outlet,"
    "upstream,downstream,line,system,vapour,vapor,drop,loss,relieving,accumulated,overpressure,supply,shut-off,"
    "atmospheric,burst,contra,contrapresión,contrapressão,diseño,projeto,operación,operação,gegen,betriebs,"
    "auslegungs,contre,calcul",
    (Mark.OTHER_THING,): "by,basis,reason,source,notes,note,remarks,comments,comment,reference,ref,number,id,report,"
    "certificate no,cost,tolerance,since,until,remaining,overdue,age,life,count,"
    "hydro,hydrotest,hydrostatic,shell,visual,external,walkdown,paint,painted,warranty,purchase,purchased,order,"
    "invoice,drawing,modified,updated,reviewed,review,manufacture,demand,stroke,temperature,temp,"
    "weight,capacity,flow,class,flange,spring,medium,procedure,standard,location,time,"
    "tolerancia,hidrostático,hidrostática,garantía,compra,temperatura,toleranz,temperatur,"
    "garantie,hydraulique,visuel,visuelle",
    (Mark.SHARE,): "percent,pct,ratio,deviation,difference,error,drift,desviación,desvio,abweichung,écart",
    (Mark.GAUGE,): "gauge,gage,manómetro,manometer,manomètre",
    (Mark.VESSEL,): "vessel,protected,protects,tank,drum,exchanger,"
    "recipiente,protegido,vaso,behälter,geschützt,capacité,protégé",
    # These add nothing.
    (): "of,the,in,at,on,for,to,and,valve,psv,prv,rv,value,current,present,required,specified,nominal,nameplate,"
    "stamped,seat,internal,overall,done,performed,completed,approx,g,y/n,yes/no,details,information,info,"
    "de,del,la,el,en,válvula,valor,asiento,da,do,em,na,no,atual,sede,der,des,am,bei,wert,ventil,sitz,"
    "du,le,d,l,a,soupape,valeur,siège",
}
