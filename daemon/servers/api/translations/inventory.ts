import type { Translations } from '../locale.js';

export default {
  'Stock of {0} is no longer below its minimum': {
    es: 'Las existencias de {0} ya no están por debajo del mínimo',
    de: 'Der Bestand von {0} liegt nicht mehr unter dem Minimum',
    it: 'La scorta di {0} non è più sotto il minimo',
  },
  'A quantity cannot be more than {0}': {
    es: 'Una cantidad no puede ser mayor que {0}',
    de: 'Eine Menge darf nicht größer als {0} sein',
    it: 'Una quantità non può superare {0}',
  },
  'Cannot take {0} of {1}: the point holds {2}': {
    es: 'No se pueden retirar {0} de {1}: el punto de inventario tiene {2}',
    de: 'Entnahme von {0} × {1} nicht möglich: Der Lagerort hat {2}',
    it: 'Impossibile prelevare {0} di {1}: il punto di inventario ne ha {2}',
  },
  'Further items that are low on stock: {0}': {
    es: 'Otros artículos con pocas existencias: {0}',
    de: 'Weitere Artikel mit niedrigem Bestand: {0}',
    it: 'Altri articoli con scorte basse: {0}',
  },
  'No inventory item has the id {0}': {
    es: 'Ningún artículo tiene el id {0}',
    de: 'Kein Artikel hat die ID {0}',
    it: "Nessun articolo ha l'id {0}",
  },
  'Stock of {0} is low: {1} on hand, and the minimum is {2}': {
    es: 'Quedan pocas existencias de {0}: hay {1} y el mínimo es {2}',
    de: 'Der Bestand von {0} ist niedrig: {1} vorhanden, das Minimum ist {2}',
    it: 'Le scorte di {0} sono basse: disponibili {1}, minimo {2}',
  },
} satisfies Translations;
