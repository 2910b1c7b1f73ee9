import { DocumentBuilder } from '@nestjs/swagger';

export const openApiConfig = {
  ...new DocumentBuilder()
    .setTitle('Bookshop')
    .setDescription('The sample of nestjs-api-kit. To write, choose Authorize and enter `demo-key`.')
    .setVersion('1.0.0')
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addServer('/')
    .addApiKey({ type: 'apiKey', in: 'header', name: 'X-Api-Key' }, 'apiKey')
    .build(),
  // Reading is open to all.
  security: [],
};
