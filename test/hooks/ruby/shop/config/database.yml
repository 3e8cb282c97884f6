test:
  adapter: postgresql
  url: <%= ENV.fetch('SHOP_URL') %>
