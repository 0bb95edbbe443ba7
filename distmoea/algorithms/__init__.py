"""Private. The algorithms that come with distmoea, by name."""

from typing import Any

from distmoea.algorithms import guests
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError
from distmoea.core.registry import Registry

ALGORITHMS: Registry[Algorithm] = Registry(
    "algorithm",
    __name__,
    {
        "probe-emt": "sparse.probe_emt.algorithm:ProbeEmt",
        "slmo-emt": "sparse.slmo_emt.coordinator:SlmoEmt",
        "hlsmofa": "sparse.hlsmofa.algorithm:HlsMofa",
        "moea-olsf": "sparse.moea_olsf.algorithm:MoeaOlsf",
        "lsmoea-awe": "large_scale.lsmoea_awe.algorithm:LsmoeaAwe",
        "hgemofa": "classic.hgemofa:HgeMofa",
        "sparseea": "sparse.sparseea:SparseEA",
        "sparseea2": "sparse.sparseea2:SparseEA2",
        "mskea": "sparse.mskea:Mskea",
        "moea-psl": "sparse.moea_psl.algorithm:MoeaPsl",
        "pm-moea": "sparse.pm_moea.algorithm:PmMoea",
        "s-ecso": "sparse.s_ecso:SEcso",
        "s-nsga2": "sparse.s_nsga2:SNsga2",
        "dsgea": "sparse.dsgea:Dsgea",
        "dkca": "sparse.dkca:Dkca",
        "telso": "sparse.telso:Telso",
        "slmea": "sparse.slmea:Slmea",
        "st-ccpso": "sparse.st_ccpso:StCcpso",
        "mgcea": "sparse.mgcea.algorithm:Mgcea",
        "scea": "sparse.scea:Scea",
        "ts-sparseea": "sparse.ts_sparseea:TsSparseEA",
        "agsea": "sparse.agsea.algorithm:Agsea",
        "sparse-emt": "sparse.sparse_emt:SparseEmt",
        "sparseea-emt": "sparse.slmo_emt.hosted:SparseEAEmt",
        "moea-psl-emt": "sparse.slmo_emt.hosted:MoeaPslEmt",
        "mskea-emt": "sparse.slmo_emt.hosted:MskeaEmt",
        "lsmof": "large_scale.lsmof:Lsmof",
        "wof-smpso": "large_scale.wof:WofSmpso",
        "lmoea-ds": "large_scale.lmoea_ds:LmoeaDs",
        "ccgde3": "large_scale.ccgde3:Ccgde3",
        "moea-dva": "large_scale.moea_dva:MoeaDva",
        "lmea": "large_scale.lmea:Lmea",
        "wof-mmopso-rdg": "large_scale.wof_mmopso_rdg:WofMmopsoRdg",
        "lmocso": "large_scale.lmocso:Lmocso",
        "dgea": "large_scale.dgea:Dgea",
        "fdv": "large_scale.fdv:Fdv",
        "lerd": "large_scale.lerd.algorithm:Lerd",
        "nsga2": "classic.nsga2:Nsga2",
        "moead": "classic.moead:Moead",
        "nsga3": "classic.nsga3:Nsga3",
        "mopso": "classic.mopso:Mopso",
        "pesa2": "classic.pesa2:Pesa2",
        "cmopso": "classic.cmopso:Cmopso",
        "nmpso": "classic.nmpso.algorithm:Nmpso",
        "rvea-igng": "classic.rvea_igng.algorithm:RveaIgng",
        "mmopso": "classic.mmopso:Mmopso",
        "smpso": "classic.smpso:Smpso",
        "nsga2-sdr": "classic.nsga2_sdr:Nsga2Sdr",
        "mopso-cd": "classic.mopso_cd:MopsoCd",
        "nsls": "classic.nsls:Nsls",
        "dmopso": "classic.dmopso:Dmopso",
        "mofa": "classic.hgemofa:Mofa",
        "cfmofa": "classic.cfmofa:Cfmofa",
        "sgd": "classic.sgd:Sgd",
    },
    spellings={
        "NSGA-II": "nsga2",
        "NSGA-III": "nsga3",
        "PESA-II": "pesa2",
        "S-NSGA-II": "s-nsga2",
        "NSGA-II/SDR": "nsga2-sdr",
    },
)


def as_algorithm(given: Any, /, **params: Any) -> Algorithm:
    """From one of our names, a guest's name, an algorithm or its class, or one of pymoo's."""
    if isinstance(given, str):
        return guests.named(given, params) if guests.is_name(given) else ALGORITHMS[given](**params)
    if isinstance(given, type) and issubclass(given, Algorithm):
        return given(**params)
    found = given if isinstance(given, Algorithm) else guests.adopted(given)
    if found is None:
        raise InputError(
            f"{given!r:.80} is no algorithm; give a name, a subclass of distmoea.Algorithm, or one "
            "of pymoo's algorithms"
        )
    if params:
        raise InputError(f"{found.name} is a finished algorithm; give it parameters as you make it")
    return found
