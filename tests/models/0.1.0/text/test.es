Mi hermana compró un coche verde.
El gato negro duerme en la cocina.
Hay una caja azul debajo de la mesa.
Ana dice que el perro pequeño juega con una pelota blanca.
El perro blanco duerme en el parque.
Mi padre tiene una casa roja.
La niña lee una carta larga.
El niño pequeño bebe leche fría.
El profesor compró un libro azul.
Mi madre quiere una mesa nueva.
El barco blanco llega hoy.
La puerta roja está cerrada.
Veo un gato grande en el jardín.
Pedro vendió la casa blanca.
María tiene un sombrero negro.
El estudiante escribe una carta importante.
La escuela nueva está cerca del río.
Hay un hotel pequeño detrás de la iglesia.
Necesito una camisa blanca.
El tren nuevo es muy rápido.
Mi hermano trabaja en una tienda grande.
La mujer come una manzana roja.
El coche rojo está en el puerto.
Me gusta la ciudad pequeña.
El libro verde está debajo de la cama.
Ana canta una canción larga.
El restaurante nuevo no es barato.
La biblioteca tiene una puerta grande.
Mi hermana encontró la llave en el coche.
El hombre joven habla con el profesor.
Tengo un perro negro y una casa pequeña.
El museo está cerca de la estación.
Pedro quiere un coche rápido, pero es muy caro.
La niña perdió la pelota azul en el parque.
El gato blanco come pescado fresco.
Mi padre abrió la ventana grande.
Hay flores blancas en la mesa.
El puente nuevo es largo.
La ciudad necesita una escuela grande.
El niño vio un barco verde en el mar.
Comemos arroz en la cocina.
El médico tiene una pregunta difícil.
Mi madre compró carne en la tienda.
El árbol alto está detrás de la casa.
María lee un libro triste en la biblioteca.
El perro grande no está en el jardín.
Quiero un vestido azul, por favor.
La habitación pequeña tiene una cama nueva.
El estudiante joven vendió el libro rojo y compró un mapa de la ciudad.
Mi hermano está triste porque el tren no llega hoy.
La mujer dice que el hotel grande está cerca del mercado.
Ana y Pedro tienen un gato negro y un perro blanco.
El agua del mar está fría.
Veo una iglesia blanca y un puente pequeño.
El profesor de la escuela escribe un libro largo.
Mi hermana tiene una bicicleta roja.
El niño come una tortilla pequeña.
Hay un piano negro en la habitación.
Veo los puentes de la ciudad.
Mi madre compró sombreros en el mercado.
