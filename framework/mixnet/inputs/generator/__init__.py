"""Generated cities, and generated trips for any street network."""

from mixnet.inputs.generator.city import GeneratorSettings, generate_city
from mixnet.inputs.generator.demand import generate_demand

__all__ = ["GeneratorSettings", "generate_city", "generate_demand"]
